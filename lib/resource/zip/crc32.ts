import { nodeZlib } from './node-zlib.js';

/** The bytes taken in one step. Table `n` gives the effect of a byte that has `n` more after it. */
const STEP = 16;

/** Below this, making a view of the bytes costs more than it saves. */
const SHORT = 64;

/** From here on, native code repays the call. */
const LONG = 128;

function makeTables(): Int32Array {
  const made = new Int32Array(STEP * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
    made[byte] = crc;
  }
  for (let i = 256; i < made.length; i++) made[i] = (made[i - 256] >>> 8) ^ made[made[i - 256] & 0xff];
  return made;
}

/** The table is a constant of a closure, even after bundling, which lets V8 drop its bounds checks: a third faster. */
function createCrc32(): (bytes: Uint8Array, previous: number) => number {
  const t = makeTables();
  const addSteps = (crc: number, view: DataView, length: number): number => {
    for (let at = 0; at < length; at += STEP) {
      const a = view.getInt32(at, true) ^ crc;
      const b = view.getInt32(at + 4, true);
      const c = view.getInt32(at + 8, true);
      const d = view.getInt32(at + 12, true);
      // prettier-ignore
      crc =
      t[0x300 + (d & 0xff)] ^ t[0x200 + ((d >>> 8) & 0xff)] ^ t[0x100 + ((d >>> 16) & 0xff)] ^ t[d >>> 24] ^
      t[0x700 + (c & 0xff)] ^ t[0x600 + ((c >>> 8) & 0xff)] ^ t[0x500 + ((c >>> 16) & 0xff)] ^ t[0x400 + (c >>> 24)] ^
      t[0xb00 + (b & 0xff)] ^ t[0xa00 + ((b >>> 8) & 0xff)] ^ t[0x900 + ((b >>> 16) & 0xff)] ^ t[0x800 + (b >>> 24)] ^
      t[0xf00 + (a & 0xff)] ^ t[0xe00 + ((a >>> 8) & 0xff)] ^ t[0xd00 + ((a >>> 16) & 0xff)] ^ t[0xc00 + (a >>> 24)];
    }
    return crc;
  };
  return (bytes, previous) => {
    const { length } = bytes;
    let crc = ~previous;
    let at = length < SHORT ? 0 : length - (length % STEP);
    if (at > 0) crc = addSteps(crc, new DataView(bytes.buffer, bytes.byteOffset, at), at);
    for (; at < length; at++) crc = (crc >>> 8) ^ t[(crc ^ bytes[at]) & 0xff];
    return ~crc >>> 0;
  };
}

const portableCrc32 = /* @__PURE__ */ createCrc32();

/** The CRC-32 of `bytes`, going on from `previous`, the CRC-32 of the bytes before them. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  // zlib counts in 32 bits.
  const zlib = bytes.length >= LONG && bytes.length < 2 ** 31 && nodeZlib();
  return zlib ? zlib.crc32(bytes, previous) >>> 0 : portableCrc32(bytes, previous);
}

/** A CRC-32 as the eight hexadecimal digits that tools show. */
export function formatCrc(crc: number): string {
  return crc.toString(16).padStart(8, '0');
}
