import { checkInteger } from '../../core/checks.js';
import { answers, checkBus } from '../bus-helpers.js';
import type { I2CBus } from '../i2c-bus.js';
import { I2CException } from '../i2c-exception.js';
import { SMBus } from '../smbus.js';
import { checkAddress } from '../transaction.js';
import { readBlock, writeBlock, type BlockRead, type BlockWritten } from './blocks.js';
import { withCallbacks, type CallbackSide } from './callbacks.js';

/** Whether each function works, under the names that `i2c-bus` uses. */
export type I2CFunctions = Readonly<
  Record<
    | 'i2c'
    | 'tenBitAddr'
    | 'protocolMangling'
    | `smbus${'Pec' | 'Quick' | 'ReceiveByte' | 'SendByte' | 'ProcCall' | 'BlockProcCall'}`
    | `smbus${'Read' | 'Write'}${'Byte' | 'Word' | 'Block' | 'I2cBlock'}`,
    boolean
  >
>;

/** The `PromisifiedBus` of the npm package `i2c-bus`, less `bus()`. */
export interface PromisifiedBus {
  /** Closes the bus underneath. */
  close(): Promise<void>;
  /** What this object can do. */
  i2cFuncs(): Promise<I2CFunctions>;
  /** The addresses that answer: from 0x08 to 0x77, or `first` alone, or from `first` to `last`. */
  scan(first?: number, last?: number): Promise<number[]>;
  /** Reads a target's Device ID. `name` is the manufacturer's number in hex. */
  deviceId(address: number): Promise<{
    /** The maker's number. */
    manufacturer: number;
    /** The part's number. */
    product: number;
    /** The maker, as text. */
    name: string;
  }>;
  /** Reads `length` bytes into `buffer`. */
  i2cRead<T extends Uint8Array>(address: number, length: number, buffer: T): Promise<BlockRead<T>>;
  /** Writes `length` bytes of `buffer`. */
  i2cWrite<T extends Uint8Array>(address: number, length: number, buffer: T): Promise<BlockWritten<T>>;
  /** Writes `command` and reads `length` bytes into `buffer`. */
  readI2cBlock<T extends Uint8Array>(
    address: number,
    command: number,
    length: number,
    buffer: T,
  ): Promise<BlockRead<T>>;
  /** Writes `command` and `length` bytes of `buffer`. */
  writeI2cBlock<T extends Uint8Array>(
    address: number,
    command: number,
    length: number,
    buffer: T,
  ): Promise<BlockWritten<T>>;
  /** Reads one byte, with no command. */
  receiveByte(address: number): Promise<number>;
  /** Writes one byte, with no command. */
  sendByte(address: number, byte: number): Promise<void>;
  /** Reads the byte of `command`. */
  readByte(address: number, command: number): Promise<number>;
  /** Writes a byte to `command`. */
  writeByte(address: number, command: number, byte: number): Promise<void>;
  /** Reads the little-endian word of `command`. */
  readWord(address: number, command: number): Promise<number>;
  /** Writes a little-endian word to `command`. */
  writeWord(address: number, command: number, word: number): Promise<void>;
  /** Probes the target. `bit` must be 0, since a read of no bytes can hang the bus. */
  writeQuick(address: number, bit: number): Promise<void>;
}

/** Both buses of `i2c-bus` in one: each function gives a promise, or takes a callback last. Those in `…Sync` throw. */
export type NodeI2CBus = PromisifiedBus &
  CallbackSide<PromisifiedBus> & {
    /** The addresses that answer, of all or of one. */
    scan(...args: [...only: [] | [address: number], callback: (error: Error | null, found: number[]) => void]): void;
    /** The types published for `i2c-bus` give this one argument more than it has. */
    writeQuick(address: number, bit: number, ...rest: [unknown, (error: Error | null) => void]): void;
    /** This object. */
    bus(): NodeI2CBus;
    /** This object. */
    promisifiedBus(): NodeI2CBus;
  };

/** The reserved address at which targets give their Device ID. */
const DEVICE_ID = 0x7c;

function functionsOf({ capabilities }: I2CBus): I2CFunctions {
  const joined = capabilities.maxCommand > 0;
  return Object.freeze({
    i2c: true,
    tenBitAddr: false,
    protocolMangling: false,
    smbusPec: false,
    smbusBlockProcCall: false,
    smbusQuick: true,
    smbusReceiveByte: true,
    smbusSendByte: true,
    smbusReadByte: joined,
    smbusWriteByte: true,
    smbusReadWord: joined,
    smbusWriteWord: true,
    smbusProcCall: false,
    smbusReadBlock: false,
    smbusWriteBlock: false,
    smbusReadI2cBlock: joined,
    smbusWriteI2cBlock: true,
  });
}

/**
 * Gives `bus` the shape of the npm package `i2c-bus`, with promises or callbacks, which many drivers for Node take.
 *
 * @example
 * const word = await asPromisifiedBus(bus).readWord(0x18, 0x05);
 */
export function asPromisifiedBus(bus: I2CBus): NodeI2CBus {
  const self = (): NodeI2CBus => shape;
  const shape = { ...withCallbacks(promisesOf(checkBus(bus))), bus: self, promisifiedBus: self } as NodeI2CBus;
  return shape;
}

function promisesOf(bus: I2CBus): PromisifiedBus {
  return {
    close: () => bus.close(),
    i2cFuncs: async () => functionsOf(bus),
    async scan(first, last = first) {
      if (first === undefined) return bus.scan();
      const found: number[] = [];
      for (let address = checkAddress(first), end = checkAddress(last); address <= end; address++) {
        if (await answers(bus, address)) found.push(address);
      }
      return found;
    },
    async deviceId(address) {
      const [high, middle, low] = await bus.transfer({
        address: DEVICE_ID,
        write: [checkAddress(address) << 1],
        read: 3,
      });
      const manufacturer = (high << 4) | (middle >> 4);
      return { manufacturer, product: ((middle & 0x0f) << 8) | low, name: `<0x${manufacturer.toString(16)}>` };
    },
    i2cRead: (address, length, buffer) => readBlock(bus, address, [], length, buffer),
    i2cWrite: (address, length, buffer) => writeBlock(bus, address, [], length, buffer),
    readI2cBlock: (address, command, length, buffer) => readBlock(bus, address, [command], length, buffer),
    writeI2cBlock: (address, command, length, buffer) => writeBlock(bus, address, [command], length, buffer),
    receiveByte: async (address) => new SMBus(bus, address).receiveByte(),
    sendByte: async (address, byte) => new SMBus(bus, address).sendByte(byte),
    readByte: async (address, command) => new SMBus(bus, address).readByte(command),
    writeByte: async (address, command, byte) => new SMBus(bus, address).writeByte(command, byte),
    readWord: async (address, command) => new SMBus(bus, address).readWord(command),
    writeWord: async (address, command, word) => new SMBus(bus, address).writeWord(command, word),
    async writeQuick(address, bit) {
      if (checkInteger('bit', bit, 0, 1) === 1) {
        throw new I2CException('unsupported', 'A read of no bytes can hang the bus; use receiveByte', { address });
      }
      await bus.transfer({ address });
    },
  };
}
