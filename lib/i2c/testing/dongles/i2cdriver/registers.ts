/** What the registers of an I2CDriver's microcontroller show of it. */
interface State {
  readonly sda: boolean;
  readonly scl: boolean;
  /** Whether the I2C hardware is on. */
  readonly enabled: boolean;
  /** Three resistors on SDA, and above them three on SCL. */
  readonly pullUps: number;
  /** Which analogue input is being measured. */
  readonly conversion: number;
}

/** The fields of the reply to `J`, in hex. The stacks and the timers stand still. */
export function registerDump({ sda, scl, enabled, pullUps, conversion }: State): string[] {
  const byte = (value: number): string => value.toString(16).padStart(2, '0');
  // The mark of this reply, and the depths of the two stacks.
  const stacks = [0x93, 0xfd, 0x83];
  const smbus = [enabled ? 0xd8 : 0x00, 0x00];
  const timers = ['0000', '0000'];
  const interrupts = [0xb0, 0x80];
  // Each port has its levels, its digital inputs (but for port 2) and its driven outputs, which switch the resistors.
  const port0 = [0x3b | (Number(sda) << 2), 0x3f, 0x10 | (pullUps & 0x03) | ((pullUps & 0x04) << 1)];
  const port1 = [0xef | (Number(scl) << 4), 0xff, 0x0f | ((pullUps & 0x18) << 2)];
  const port2 = [0x01, pullUps >> 5];
  return [
    ...[...stacks, ...smbus].map(byte),
    ...timers,
    ...[...interrupts, ...port0, ...port1, ...port2, conversion].map(byte),
  ];
}
