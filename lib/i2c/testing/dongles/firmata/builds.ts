/** What differs between builds of Firmata. */
export interface Build {
  readonly protocol: readonly [number, number];
  readonly version: readonly [number, number];
  readonly name: string;
  readonly baudRate: number;
  /** Whether it honours the bit that asks for a repeated START. */
  readonly restarts: boolean;
  /** The text that comes ahead of the reply to a failed read. */
  readonly complaint: string | undefined;
  /** Whether that reply has its full length, made up with the bytes of earlier reads. */
  readonly padsReplies: boolean;
  /** The size of the buffer for a message. */
  readonly messageBuffer: number;
  /** Whether a message that overflows the buffer is carried out all the same. */
  readonly runsOverflow: boolean;
  /** Whether it needs I2C to be enabled, and returns sequence numbers. */
  readonly configurable: boolean;
}

function standard(minor: number, differences?: Partial<Build>): Build {
  return {
    protocol: [2, minor],
    version: [2, minor],
    name: 'StandardFirmata.ino',
    baudRate: 57_600,
    restarts: false,
    complaint: 'I2C: Too few bytes received',
    padsReplies: true,
    messageBuffer: 64,
    runsOverflow: false,
    configurable: false,
    ...differences,
  };
}

export const BUILD_NAMES = ['2.5.9', '2.5', '2.5.0', '2.4', '2.3', 'configurable'] as const;

export function buildOf(name: (typeof BUILD_NAMES)[number]): Build {
  return {
    '2.5.9': standard(5, { restarts: true, padsReplies: false, runsOverflow: true }),
    '2.5': standard(5, { restarts: true }),
    '2.5.0': standard(5),
    '2.4': standard(4),
    '2.3': standard(3, { complaint: 'I2C Read Error: Too many bytes received', messageBuffer: 32, runsOverflow: true }),
    configurable: standard(7, {
      version: [3, 4],
      name: 'ConfigurableFirmata',
      baudRate: 115_200,
      restarts: true,
      complaint: undefined,
      padsReplies: false,
      configurable: true,
    }),
  }[name];
}
