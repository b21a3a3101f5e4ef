const START_SYSEX = 0xf0;
const END_SYSEX = 0xf7;
const VERSION = 0xf9;

const TEXT = 0x71;
const I2C_REQUEST = 0x76;
const I2C_REPLY = 0x77;
const I2C_CONFIG = 0x78;
const FIRMWARE = 0x79;

const MODE_WRITE = 0x00;
const MODE_READ = 0x08;
const MODE_REPEATED_START = 0x40;

/** Longer than any message that the driver reads, so that noise cannot fill the memory. */
const MAX_MESSAGE_SIZE = 1024;

/** A message from the board that the driver has a use for. */
export type Message =
  | { type: 'version'; major: number; minor: number }
  | { type: 'firmware' }
  | { type: 'text'; text: string }
  | { type: 'reply'; address: number; register: number; data: number[] };

/** Ends any message that the board is in the middle of. */
export const END_MESSAGE = [END_SYSEX];
export const ASK_VERSION = [VERSION];
export const ASK_FIRMWARE = [START_SYSEX, FIRMWARE, END_SYSEX];
export const ENABLE_I2C = [START_SYSEX, I2C_CONFIG, 0, 0, END_SYSEX];

function toPairs(values: Iterable<number>): number[] {
  return [...values].flatMap((value) => [value & 0x7f, value >> 7]);
}

function fromPairs(bytes: number[]): number[] {
  return Array.from({ length: bytes.length >> 1 }, (_, index) => bytes[2 * index] | (bytes[2 * index + 1] << 7));
}

/** A write, to which the board makes no reply. */
export function writeRequest(address: number, data: Uint8Array): number[] {
  return [START_SYSEX, I2C_REQUEST, address, MODE_WRITE, ...toPairs(data), END_SYSEX];
}

/** A read, after a `register` of one byte and a repeated START, or of none. */
export function readRequest(address: number, register: Uint8Array, count: number): number[] {
  const mode = register.length > 0 ? MODE_READ | MODE_REPEATED_START : MODE_READ;
  return [START_SYSEX, I2C_REQUEST, address, mode, ...toPairs([...register, count]), END_SYSEX];
}

function parseSysex([command, ...body]: number[]): Message | undefined {
  if (command === FIRMWARE) return { type: 'firmware' };
  if (command === TEXT) return { type: 'text', text: String.fromCharCode(...fromPairs(body)) };
  if (command !== I2C_REPLY) return undefined;
  // The second byte of the address is a sequence number on some builds.
  const [, register, ...data] = fromPairs(body);
  return { type: 'reply', address: body[0], register, data };
}

/** Makes a function that takes the board's bytes in chunks of any size, and skips pin reports and other noise. */
export function messageParser(deliver: (message: Message) => void): (chunk: Uint8Array) => void {
  let status = 0;
  let body: number[] = [];
  return (chunk) => {
    for (const byte of chunk) {
      if (byte < 0x80) {
        if (body.length < MAX_MESSAGE_SIZE) body.push(byte);
        if (status === VERSION && body.length === 2) deliver({ type: 'version', major: body[0], minor: body[1] });
        continue;
      }
      const message = status === START_SYSEX && byte === END_SYSEX ? parseSysex(body) : undefined;
      [status, body] = [byte, []];
      if (message) deliver(message);
    }
  };
}
