import type { USBControlSetup } from '../../../devices.js';
import { forever } from '../../support.js';
import type { SimulatedWire } from '../../wire/wire.js';

/** One message of a transaction. */
export interface Message {
  readonly address: number;
  /** The bytes to write, or the room for those read. */
  readonly bytes: Uint8Array;
  readonly reads: boolean;
  readonly last: boolean;
}

/** What a firmware has to work with. */
export interface Board {
  readonly wire: SimulatedWire;
  readonly misuse: string[];
  readonly connected: boolean;
  unplug(): void;
}

/** What differs between the firmwares that speak this protocol. */
export interface Firmware {
  readonly vendorId: number;
  readonly productId: number;
  readonly bcdDevice: number;
  readonly maxRead: number;
  readonly maxWrite: number;
  /** What a read gives when its address is refused. */
  readonly refusedRead: 'zeros' | 'stale' | 'empty';
  accepts(setup: USBControlSetup): boolean;
  /** The clock, in Hz, for a delay in microseconds. */
  speed(delay: number): number;
  /** Puts a message on the bus, and tells whether the status is to say "acknowledged". */
  run(board: Board, message: Message): Promise<boolean>;
}

/** After this many milliseconds in one request, the AVR resets itself. */
const WATCHDOG = 1000;

/** The AVR toggles the pins itself. It waits for SCL, and never looks whether SDA is what it sent. */
async function bitBang(board: Board, { address, bytes, reads, last }: Message): Promise<boolean> {
  const { wire } = board;
  const step = async <T>(clocks: number, action: () => T): Promise<T> => {
    if (!(await wire.lines.clockRises(WATCHDOG))) board.unplug();
    if (!board.connected) return forever();
    const held = !wire.sda;
    const result = action();
    if (held) wire.lines.pulse(clocks);
    return result;
  };
  await step(0, () => wire.start());
  const acknowledged = (await step(9, () => wire.write((address << 1) | Number(reads)))) === 'ack';
  for (let index = 0; acknowledged && index < bytes.length; index++) {
    if (reads) bytes[index] = await step(9, () => wire.read(index < bytes.length - 1));
    else await step(9, () => wire.write(bytes[index]));
  }
  if (last || !acknowledged) await step(1, () => wire.stop());
  return acknowledged;
}

/** An I2C peripheral, which stops at the first failure and waits for SCL without end. */
async function peripheral(board: Board, message: Message): Promise<'done' | 'data-nack' | 'failed'> {
  const { wire } = board;
  const { address, bytes, reads, last } = message;
  const step = async <T>(action: () => T): Promise<T> => {
    await wire.lines.until(() => wire.scl);
    return board.connected ? action() : forever();
  };
  const send = (byte: number): Promise<string> => step(() => (wire.sda ? wire.write(byte) : 'lost'));
  const addressed = (await step(() => wire.start())) && (await send((address << 1) | Number(reads))) === 'ack';
  let answer = addressed ? 'ack' : 'lost';
  for (let index = 0; answer === 'ack' && index < bytes.length; index++) {
    if (reads) bytes[index] = await step(() => wire.read(index < bytes.length - 1));
    else answer = await send(bytes[index]);
  }
  if (last || answer !== 'ack') await step(() => wire.stop());
  return answer === 'ack' ? 'done' : answer === 'nack' ? 'data-nack' : 'failed';
}

/** The cycles that a Digispark's delay loops add to a period of SCL. Its other code took 46 on an emulator. */
function loopCycles(count: number): number {
  return 8 * (Math.max(count, 1) + Math.max(count >> 1, 1));
}

const AVR: Firmware = {
  vendorId: 0x0403,
  productId: 0xc631,
  bcdDevice: 0x0105,
  maxRead: 254,
  maxWrite: 254,
  refusedRead: 'zeros',
  accepts: ({ requestType }) => requestType !== 'standard',
  speed: (delay) => 500_000 / Math.max(delay, 1),
  run: bitBang,
};

export const FIRMWARES: Record<'avr' | 'avr-usbtiny' | 'digispark' | 'pico' | 'stm32', Firmware> = {
  avr: AVR,
  'avr-usbtiny': { ...AVR, bcdDevice: 0x0205 },
  digispark: {
    ...AVR,
    bcdDevice: 0x0201,
    speed: (delay) => 16_500_000 / (46 + loopCycles(Math.round(delay * 1.375) - 7)),
  },
  pico: {
    vendorId: 0x1c40,
    productId: 0x0534,
    bcdDevice: 0x0100,
    maxRead: 1024,
    maxWrite: 1024,
    refusedRead: 'stale',
    accepts: ({ requestType }) => requestType === 'vendor',
    speed: (delay) => (delay ? Math.min(1e6 / delay, 400_000) : 100_000),
    async run(board, message) {
      if (message.address >= 0x78) {
        board.misuse.push('The Pico takes no address from 0x78 up');
        return false;
      }
      // Its hardware cannot send an address alone.
      const sent = message.bytes.length ? message : { ...message, reads: true, bytes: new Uint8Array(1) };
      return (await peripheral(board, sent)) !== 'failed';
    },
  },
  stm32: {
    vendorId: 0x0403,
    productId: 0xc631,
    bcdDevice: 0x0205,
    maxRead: 64,
    maxWrite: 128,
    refusedRead: 'empty',
    accepts: ({ requestType, recipient }) => requestType === 'vendor' && recipient === 'interface',
    speed: () => 100_000,
    run: async (board, message) =>
      (await peripheral(board, { ...message, last: message.last || message.reads })) === 'done',
  },
};
