/** What differs between FTDI's chips that have a serial engine. */
export interface Model {
  readonly productId: number;
  readonly bcdDevice: number;
  readonly productName: string;
  readonly channels: number;
  /** How many of the channels, from the first, have the engine. */
  readonly engines: number;
  /** The bytes that each FIFO of a channel holds. */
  readonly fifoSize: number;
  /** The commands that the engine rejects, though other chips have them. */
  readonly lacks: readonly number[];
}

const OPEN_DRAIN = 0x9e;
const UPPER_PORT = [0x82, 0x83];
/** The choice of base clock, three-phase clocking, bare pulses and adaptive clocking. */
const HIGH_SPEED = [0x8a, 0x8b, 0x8c, 0x8d, 0x8e, 0x8f, 0x96, 0x97];

const DUAL = { productId: 0x6010, channels: 2, productName: 'Dual RS232-HS' };
const QUAD = { channels: 4, engines: 2, fifoSize: 2048, lacks: [OPEN_DRAIN, ...UPPER_PORT] };

export const MODELS = {
  FT232H: {
    productId: 0x6014,
    bcdDevice: 0x0900,
    productName: 'Single RS232-HS',
    channels: 1,
    engines: 1,
    fifoSize: 1024,
    lacks: [],
  },
  FT2232H: { ...DUAL, bcdDevice: 0x0700, engines: 2, fifoSize: 4096, lacks: [OPEN_DRAIN] },
  FT4232H: { ...QUAD, productId: 0x6011, bcdDevice: 0x0800, productName: 'Quad RS232-HS' },
  FT4232HA: { ...QUAD, productId: 0x6048, bcdDevice: 0x3600, productName: 'FT4232HA' },
  FT2232D: {
    ...DUAL,
    bcdDevice: 0x0500,
    productName: 'Dual RS232',
    engines: 1,
    fifoSize: 128,
    lacks: [OPEN_DRAIN, ...HIGH_SPEED],
  },
} satisfies Record<string, Model>;
