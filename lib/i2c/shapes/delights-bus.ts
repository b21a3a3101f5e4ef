import type { ByteTarget } from '../../core/bytes.js';
import { checkInteger, DEFAULT_MAX_SIZE } from '../../core/checks.js';
import { checkBus } from '../bus-helpers.js';
import type { I2CBus } from '../i2c-bus.js';
import { readBlock, writeBlock, type BlockRead, type BlockWritten } from './blocks.js';

/** The `I2CBus` of the npm package `@johntalton/and-other-delights`. A command is one byte, or an array of them. */
export interface DelightsBus {
  /** A label for messages. */
  readonly name: string;
  /** Always true. */
  readonly supportsScan: boolean;
  /** Whether the adapter can read after a command of two bytes. */
  readonly supportsMultiByteDataAddress: boolean;
  /** Closes the bus underneath. */
  close(): Promise<void>;
  /** The addresses that answer. */
  scan(): Promise<number[]>;
  /** Writes one byte. */
  sendByte(address: number, byte: number): Promise<void>;
  /** Writes `command` and reads `length` bytes into `target`, or into a new `ArrayBuffer`. */
  readI2cBlock(
    address: number,
    command: number | readonly number[],
    length: number,
    target?: ByteTarget,
  ): Promise<BlockRead<ByteTarget>>;
  /** Writes `command` and `length` bytes of `buffer`. */
  writeI2cBlock(
    address: number,
    command: number | readonly number[],
    length: number,
    buffer: ByteTarget,
  ): Promise<BlockWritten<ByteTarget>>;
  /** Reads `length` bytes into `target`, or into a new `ArrayBuffer`. */
  i2cRead(address: number, length: number, target?: ByteTarget): Promise<BlockRead<ByteTarget>>;
  /** Writes `length` bytes of `buffer`. */
  i2cWrite(address: number, length: number, buffer: ByteTarget): Promise<BlockWritten<ByteTarget>>;
}

/**
 * Gives `bus` the shape that the drivers built on `@johntalton/and-other-delights` take.
 *
 * @example
 * const target = new I2CAddressedBus(asDelightsBus(bus), 0x50);
 */
export function asDelightsBus(bus: I2CBus): DelightsBus {
  checkBus(bus);
  const readI2cBlock: DelightsBus['readI2cBlock'] = async (address, command, length, target) => {
    const buffer = target ?? new ArrayBuffer(checkInteger('length', length, 0, DEFAULT_MAX_SIZE));
    return readBlock(bus, address, [command].flat(), length, buffer);
  };
  return {
    name: 'bytewell',
    supportsScan: true,
    supportsMultiByteDataAddress: bus.capabilities.maxCommand >= 2,
    close: () => bus.close(),
    scan: () => bus.scan(),
    sendByte: async (address, byte) => void (await bus.transfer({ address, write: [byte] })),
    readI2cBlock,
    writeI2cBlock: (address, command, length, buffer) => writeBlock(bus, address, [command].flat(), length, buffer),
    i2cRead: (address, length, target) => readI2cBlock(address, [], length, target),
    i2cWrite: (address, length, buffer) => writeBlock(bus, address, [], length, buffer),
  };
}
