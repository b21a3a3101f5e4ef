// Writes ZIP files field by field, so that a test can have any of the quirks of real tools, or any fault.
import { deflateSync } from 'fflate/browser';
import { join, utf8 } from '../../support/bytes.js';

const CRC_TABLE = Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function crc32(bytes, previous = 0) {
  let crc = ~previous;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const number = (length) => (value) => Uint8Array.from({ length }, (_, i) => Math.floor(value / 256 ** i) % 256);
const [u16, u32, u64] = [2, 4, 8].map(number);
const ALL_ONES = 0xffffffff;

const bytesOf = (value) => (typeof value === 'string' ? utf8(value) : Uint8Array.from(value));

export const extraField = (id, data) => join([u16(id), u16(data.length), data]);

export const unicodePath = (name, headerName) =>
  extraField(0x7075, join([[1], u32(crc32(bytesOf(headerName))), utf8(name)]));

/**
 * An entry is `{ name, content }`, deflated unless `method` is 0. Any other field overrides what would be right, and
 * `wide` lists those of `size`, `compressedSize` and `offset` that go in a Zip64 field.
 */
function recordsOf(entry, position) {
  const content = bytesOf(entry.content ?? '');
  const { method = 8, flags = 0, extra = [], localExtra = [], wide = [], descriptor, host = 0, attributes = 0 } = entry;
  const { data = method === 8 ? deflateSync(content) : content, crc = crc32(content) } = entry;
  const { size = content.length, compressedSize = data.length ?? data.size, offset = position } = entry;
  const [name, localName] = [entry.name, entry.localName ?? entry.name].map(bytesOf);
  const numbers = { size, compressedSize, offset };
  const narrow = (field) => u32(wide.includes(field) ? ALL_ONES : numbers[field]);
  const widened = Object.keys(numbers).flatMap((field) => (wide.includes(field) ? [u64(numbers[field])] : []));
  const extras = join([extra, wide.length > 0 ? extraField(1, join(widened)) : []]);
  const common = join([u16(20), u16(flags | (descriptor ? 8 : 0)), u16(method), u32(0x210000)]);
  const sums = join([u32(crc), narrow('compressedSize'), narrow('size')]);
  // prettier-ignore
  return {
    local: [
      join([u32(0x04034b50), common, descriptor ? new Uint8Array(12) : sums, u16(localName.length), u16(localExtra.length), localName, localExtra]),
      data,
      descriptor ? join([u32(0x08074b50), sums]) : new Uint8Array(0),
    ],
    central: join([u32(0x02014b50), [20, host], common, sums, u16(name.length), u16(extras.length), new Uint8Array(6), u32(attributes), narrow('offset'), name, extras]),
  };
}

/**
 * The parts of a ZIP file, for a Blob: an entry's `data` may be a Blob too. `start` is what its offsets count from, and
 * `before` is what its directory has before the first header.
 */
export function zipParts(
  entries,
  {
    comment = '',
    zip64 = false,
    count = entries.length,
    disk = 0,
    start = 0,
    signature,
    before = [],
    version = 45,
  } = {},
) {
  const [parts, headers] = [[], [before]];
  let offset = start;
  for (const entry of entries) {
    const { local, central } = recordsOf(entry, offset);
    parts.push(...local);
    headers.push(central);
    for (const part of local) offset += part.length ?? part.size;
  }
  const directory = join(signature ? [...headers, u32(0x05054b50), u16(signature.length), signature] : headers);
  const [size, text] = [directory.length, bytesOf(comment)];
  // prettier-ignore
  const end = zip64
    ? [
        u32(0x06064b50), u64(44), u16(45), u16(version), u32(disk), u32(disk), u64(count), u64(count), u64(size), u64(offset),
        u32(0x07064b50), u32(0), u64(offset + size), u32(1),
        u32(0x06054b50), new Uint8Array(16).fill(0xff),
      ]
    : [u32(0x06054b50), u16(disk), u16(disk), u16(count), u16(count), u32(size), u32(offset)];
  return [...parts, directory, join([...end, u16(text.length), text])];
}

export const zipOf = (entries, options) => join(zipParts(entries, options));

/** A ZIP file of contents by name. */
export const zipOfFiles = (files, method = 8) =>
  zipOf(Object.entries(files).map(([name, content]) => ({ name, content, method })));
