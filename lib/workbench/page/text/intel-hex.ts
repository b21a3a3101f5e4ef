// Intel HEX. A line is a colon and, in hexadecimal: a count, a 16-bit address, a type, the data, and a checksum.
import { digits, hex } from '../../../cli/shared/format.js';

/** Bytes, and where they belong. */
export interface Segment {
  offset: number;
  bytes: Uint8Array;
}

const [DATA, END, SEGMENT_BASE, LINEAR_BASE, LINEAR_START] = [0, 1, 2, 4, 5];
const BYTES_TO_A_LINE = 16;
const NOT_GIVEN = -1;

const sumOf = (bytes: number[]): number => bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;

function parseRecord(line: string): { type: number; address: number; data: number[] } {
  if (!/^:([\da-f]{2}){5,}$/i.test(line)) throw new Error('is not a record of Intel HEX');
  const bytes = Array.from(line.matchAll(/\w\w/g), ([pair]) => parseInt(pair, 16));
  const [count, high, low, type] = bytes;
  if (bytes.length !== count + 5) throw new Error(`has ${bytes.length - 5} bytes, and says ${count}`);
  if (sumOf(bytes)) throw new Error('fails its checksum');
  if (type > LINEAR_START) throw new Error(`has the unknown type ${digits(type)}`);
  if ((type === SEGMENT_BASE || type === LINEAR_BASE) && count !== 2) throw new Error('has no address of two bytes');
  return { type, address: high * 256 + low, data: bytes.slice(4, -1) };
}

function segmentsOf(memory: Int16Array): Segment[] {
  const segments: Segment[] = [];
  for (let offset = 0; offset < memory.length; offset++) {
    if (memory[offset] === NOT_GIVEN) continue;
    const gap = memory.indexOf(NOT_GIVEN, offset);
    const bytes = Uint8Array.from(memory.subarray(offset, gap < 0 ? undefined : gap));
    segments.push({ offset, bytes });
    offset += bytes.length;
  }
  return segments;
}

/** The runs of bytes that a file gives for a memory of `size` bytes, in order. */
export function parseIntelHex(text: string, size: number): Segment[] {
  const memory = new Int16Array(size).fill(NOT_GIVEN);
  let base = 0;
  let ended = false;

  function store(at: number, byte: number): void {
    if (at >= size) throw new Error(`has a byte for ${hex(at, 4)}, and this model ends at ${hex(size - 1, 4)}`);
    if (memory[at] !== NOT_GIVEN && memory[at] !== byte) throw new Error(`gives ${hex(at, 4)} a second value`);
    memory[at] = byte;
  }

  function take(line: string): void {
    const { type, address, data } = parseRecord(line);
    if (ended) throw new Error('comes after the end record');
    ended = type === END;
    if (type === DATA) for (const [index, byte] of data.entries()) store(base + address + index, byte);
    else if (type === SEGMENT_BASE) base = (data[0] * 256 + data[1]) * 16;
    else if (type === LINEAR_BASE) base = (data[0] * 256 + data[1]) * 65_536;
  }

  for (const [index, line] of text.split('\n').entries()) {
    try {
      if (!/^\s*([#;]|\/\/|$)/.test(line)) take(line.trim());
    } catch (cause) {
      throw new Error(`Line ${index + 1} ${(cause as Error).message}.`, { cause });
    }
  }
  if (!ended) throw new Error('It has no end record, so it may have been cut short.');
  const segments = segmentsOf(memory);
  if (!segments.length) throw new Error('It holds no data.');
  return segments;
}

function record(type: number, address: number, data: Iterable<number>): string {
  const fields = [address >> 8, address & 0xff, type, ...data];
  const bytes = [fields.length - 3, ...fields];
  return `:${[...bytes, -sumOf(bytes) & 0xff].map((byte) => digits(byte)).join('')}\r\n`;
}

/** A whole memory as a file. */
export function formatIntelHex(memory: Uint8Array): string {
  let text = '';
  for (let at = 0; at < memory.length; at += BYTES_TO_A_LINE) {
    if (at && at % 65_536 === 0) text += record(LINEAR_BASE, 0, [0, at >> 16]);
    text += record(DATA, at & 0xffff, memory.subarray(at, at + BYTES_TO_A_LINE));
  }
  return text + record(END, 0, []);
}
