/** The states of the MCP2221's I2C engine in which it rests. */
export const IDLE = 0x00;
export const ADDRESS_NACK = 0x25;
export const BUS_KEPT = 0x45;
export const PIECE_READY = 0x54;
export const LAST_PIECE_READY = 0x55;

/** A part of a transfer: the states that it passes through, and the one in which it times out. */
export interface Phase {
  readonly passing: readonly number[];
  readonly timedOut: number;
}

export const START: Phase = { passing: [0x10, 0x11], timedOut: 0x12 };
export const RESTART: Phase = { passing: [0x15, 0x16], timedOut: 0x17 };
export const ADDRESS: Phase = { passing: [0x20, 0x21, 0x22], timedOut: 0x23 };
export const NACK_STOP: Phase = { passing: [0x24], timedOut: 0x62 };
export const WRITE: Phase = { passing: [0x41, 0x42, 0x40], timedOut: 0x44 };
export const WRITE_AWAITING_ACK: Phase = { passing: [0x43, 0x42, 0x40], timedOut: 0x44 };
export const READ: Phase = { passing: [0x50, 0x51, 0x53], timedOut: 0x52 };
export const STOP: Phase = { passing: [0x60, 0x61], timedOut: 0x62 };

/** The most data bytes in a report. */
export const PIECE = 60;
