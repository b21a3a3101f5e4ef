import type { Bytes } from '../../../core/bytes.js';

export const PACKET_SIZE = 32;
/** The size of the reply to {@link SAMPLE}, which no other packet of ours has. */
export const SAMPLE_SIZE = 6;

const STREAM = 0xaa;
const END = 0x00;
const SET_CLOCK = 0x60;
const START = 0x74;
const STOP = 0x75;
/** Alone, writes a byte and gives its ACK. Plus a count, writes that many and gives nothing. */
const OUT = 0x80;
/** Alone, reads a byte and gives it a NACK. Plus a count, reads that many and gives each an ACK. */
const IN = 0xc0;

/** The most unchecked bytes that leave room for a STOP. */
const BLOCK_SIZE = PACKET_SIZE - 4;

/** Up to 32 bytes for the chip, and how many it sends back. No known driver checks more than one ACK in a packet. */
export interface Packet {
  readonly bytes: readonly number[];
  readonly replies: number;
  /** How many bytes it moves on the bus. */
  readonly moves: number;
  readonly stops: boolean;
}

function stream(commands: number[], replies: number, stops: boolean, moves = replies): Packet {
  return { bytes: [STREAM, ...commands, ...(stops ? [STOP] : []), END], replies, moves, stops };
}

/** Gives the levels of the pins. */
export const SAMPLE: Packet = { bytes: [0xa0], replies: SAMPLE_SIZE, moves: 0, stops: false };

export const LONE_STOP = stream([], 0, true);

/** Nine clocks with SDA released, which see a target through the byte that it is sending, and a STOP. */
export const CLEAR_BUS = stream([IN], 1, true);

export function clockSetting(setting: number): Packet {
  return stream([SET_CLOCK | setting], 0, false);
}

/** Writes a byte, after a START if it is an address, and gives its ACK. */
export function checkedByte(byte: number, isAddress: boolean, stops: boolean): Packet {
  return stream([...(isAddress ? [START] : []), OUT, byte], 1, stops);
}

/** Writes bytes whatever the target answers. */
export function* blocks(bytes: Bytes, stops: boolean): Generator<Packet> {
  for (let at = 0; at < bytes.length; at += BLOCK_SIZE) {
    const block = bytes.subarray(at, at + BLOCK_SIZE);
    yield stream([OUT | block.length, ...block], 0, stops && at + BLOCK_SIZE >= bytes.length, block.length);
  }
}

/** A START, a read and a STOP. The replies are the ACK of the address, and then the bytes. */
export function* reading(address: number, length: number): Generator<Packet> {
  for (let left = length + 1, first = true; left > 0; first = false) {
    const replies = left === SAMPLE_SIZE ? left - 1 : Math.min(left, PACKET_SIZE);
    const last = (left -= replies) === 0;
    const acknowledged = replies - Number(first) - Number(last);
    const commands = [
      ...(first ? [START, OUT, (address << 1) | 1] : []),
      ...(acknowledged ? [IN | acknowledged] : []),
      ...(last ? [IN] : []),
    ];
    yield stream(commands, replies, last);
  }
}

/** Whether the reply to a checked byte is an ACK. */
export function isAck(reply: number): boolean {
  return reply < 0x80;
}

/** The levels in the reply to {@link SAMPLE}. */
export function linesOf([, , levels]: Uint8Array): [sclHigh: boolean, sdaHigh: boolean] {
  return [(levels & 0x40) !== 0, (levels & 0x80) !== 0];
}
