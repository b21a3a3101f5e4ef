import { bytesOf, concat, targetOf, type ByteInput, type ByteTarget } from '../../core/bytes.js';
import type { I2CBus } from '../i2c-bus.js';

/** What a block read of either ecosystem resolves with. */
export interface BlockRead<T> {
  /** How many bytes were read: always as many as were asked for. */
  bytesRead: number;
  /** The buffer that holds them, from its start. */
  buffer: T;
}

/** What a block write of either ecosystem resolves with. */
export interface BlockWritten<T> {
  /** How many bytes were written, not counting the command. */
  bytesWritten: number;
  /** The buffer that was passed in. */
  buffer: T;
}

/** Writes `command`, which may be empty, and reads `length` bytes into the start of `buffer`. */
export async function readBlock<T extends ByteTarget>(
  bus: I2CBus,
  address: number,
  command: readonly number[],
  length: number,
  buffer: T,
): Promise<BlockRead<T>> {
  const target = targetOf('buffer', buffer, 0, length);
  if (target.length > 0) target.set(await bus.transfer({ address, write: command, read: target.length }));
  return { bytesRead: target.length, buffer };
}

/** Writes `command`, which may be empty, and the first `length` bytes of `buffer`. */
export async function writeBlock<T extends ByteInput>(
  bus: I2CBus,
  address: number,
  command: readonly number[],
  length: number,
  buffer: T,
): Promise<BlockWritten<T>> {
  const data = bytesOf('buffer', buffer, 0, length);
  await bus.transfer({ address, write: concat([bytesOf('command', command), data]) });
  return { bytesWritten: data.length, buffer };
}
