// The states of the chip's I2C engine that the driver acts on. All others pass by themselves.
export const IDLE = 0x00;
export const ADDRESS_TIMED_OUT = 0x23;
export const ADDRESS_NACKED = 0x25;
/** The first state of the data phase. Lower ones are the START and the address. */
export const WRITING = 0x40;
/** Either wants the next piece or awaits an ACK: the published drivers disagree. */
export const WRITE_PAUSED = 0x43;
/** A write has ended without a STOP. */
export const BUS_HELD = 0x45;

/** Whether the engine has given up, and needs a cancel. */
export function hasTimedOut(state: number): boolean {
  return [0x12, 0x17, ADDRESS_TIMED_OUT, 0x33, 0x44, 0x52, 0x62].includes(state);
}

/** Whether the transfer is over, well or badly. */
export function hasEnded(state: number): boolean {
  return state === IDLE || state === ADDRESS_NACKED || state === BUS_HELD || hasTimedOut(state);
}

/** Whether the engine is clocking bytes in. */
export function isReading(state: number): boolean {
  return [0x50, 0x51, 0x53].includes(state);
}

/** Whether the engine holds bytes that it has read. */
export function hasData(state: number): boolean {
  return state === 0x54 || state === 0x55;
}

/** Whether the engine is making a STOP, which a cancel can turn into a hang. */
export function isStopping(state: number): boolean {
  return state === 0x60 || state === 0x61;
}

/** What the chip says of its engine and of the bus. */
export interface Status {
  readonly state: number;
  /** How many bytes of the latest transfer have moved. */
  readonly moved: number;
  /** The NACK flag. It outlives a cancel, so early in a transfer it may be that of the one before. */
  readonly nacked: boolean;
  /** Something pulsed SDA on the idle bus, which would spoil the next transfer. */
  readonly disturbed: boolean;
  readonly divider: number;
  /** The chip took the speed that came with the question. */
  readonly tookSpeed: boolean;
  readonly scl: boolean;
  readonly sda: boolean;
}

/** Reads the reply to a status command. */
export function parseStatus(reply: Uint8Array): Status {
  return {
    state: reply[8],
    moved: reply[11] | (reply[12] << 8),
    nacked: (reply[20] & 0x40) !== 0,
    disturbed: reply[18] === 0x08,
    divider: reply[14],
    tookSpeed: reply[3] === 0x20,
    scl: reply[22] !== 0,
    sda: reply[23] !== 0,
  };
}
