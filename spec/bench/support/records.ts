import { DataInputStream, DataOutputStream, FastByteArrayOutputStream } from 'bytewell';
import { pattern } from '../../support/bytes.js';

/** A flat string of lower-case letters, with `other` in the middle if it is given. */
export function word(length, seed, other = '') {
  const letters = Array.from(pattern(length, seed), (byte) => String.fromCharCode(0x61 + (byte % 26)));
  if (other) letters[length >> 1] = other;
  return new TextDecoder().decode(new TextEncoder().encode(letters.join('')));
}

/** Records of a varint, a name of about 13 characters with an accent in one of eight, a double and an int. */
export const makeRecords = (count) =>
  Array.from(pattern(count), (byte, i) => ({
    id: i * 7,
    name: word(9 + (byte % 9), i, i % 8 ? '' : 'é'),
    price: i / 8 + 0.01,
    stock: byte * 1000,
  }));

export function writeRecord(output, record) {
  output.writeVarint(record.id);
  output.writeVarString(record.name);
  output.writeDouble(record.price);
  output.writeInt(record.stock);
}

/** Turns the records of protobufjs, which has only little-endian numbers, into those of the rest, and back. */
export function swapByteOrder(bytes) {
  const [input, sink] = [new DataInputStream(bytes), new FastByteArrayOutputStream()];
  const output = new DataOutputStream(sink);
  while (input.available() > 0) {
    output.writeVarint(input.readVarint());
    output.writeVarString(input.readVarString());
    output.writeLong(input.readLongLE());
    output.writeInt(input.readIntLE());
  }
  return sink.toByteArray();
}

// @jsonjoy.com/buffers has no varints, so these are what its own encoders do.

export function joyVarint(writer, value) {
  for (; value > 0x7f; value >>>= 7) writer.u8(0x80 | (value & 0x7f));
  writer.u8(value);
}

export function joyReadVarint(reader) {
  let value = 0;
  for (let shift = 0, byte = 0x80; byte > 0x7f; shift += 7) value |= ((byte = reader.u8()) & 0x7f) << shift;
  return value;
}

/** For a string of under 128 bytes. */
export function joyShortString(writer, text) {
  writer.ensureCapacity(1 + 4 * text.length);
  const at = writer.x++;
  writer.uint8[at] = writer.utf8(text);
}
