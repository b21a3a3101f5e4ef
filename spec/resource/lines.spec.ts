import { ByteArrayOutputStream, CharacterCodingException } from 'bytewell';
import { Archive } from 'bytewell/resource';
import { expect, it } from 'vitest';
import { collect, fromHex } from '../support/bytes.js';
import { resourceIn, resourceOf, text } from './support/reading.js';

const LINES = ['first', '', 'é €', '😀 \u0a0d'];

function encode(content, charset) {
  const sink = new ByteArrayOutputStream();
  sink.writeString(content, charset);
  return sink.toByteArray();
}

it.each(['UTF-8', 'UTF-16LE', 'UTF-16BE', 'UTF-32LE', 'UTF-32BE'])('reads the same lines from %s', (charset) => {
  for (const ending of ['\n', '\r\n', '\r']) {
    for (const content of [LINES.join(ending), LINES.join(ending) + ending]) {
      expect([...resourceOf(encode(content, charset), { charset }).lines()]).toEqual(LINES);
      expect([...resourceOf(encode(`\ufeff${content}`, charset), { charset: 'latin1' }).lines()]).toEqual(LINES);
    }
  }
});

it('gives null at the end, as often as it is asked', () => {
  for (const resource of [resourceOf(''), resourceOf('\ufeff')]) {
    expect([resource.readLine(), resource.readLine()]).toEqual([null, null]);
  }
});

it.each([
  ['a legacy code page', fromHex('63 61 66 e9'), 'caf\ufffd'],
  ['UTF-16 with no BOM', encode('a', 'UTF-16LE'), 'a\0'],
])('names the charset option for %s, and consumes nothing', (_, content, replaced) => {
  const resource = resourceOf(content);
  expect(() => resource.readLine()).toThrow(CharacterCodingException);
  expect(() => resource.readLine()).toThrow(/charset option/);
  expect(resource.position).toBe(0);
  expect(resourceOf(content, { fatal: false }).readLine()).toBe(replaced);
});

it("does not carry one entry's BOM over to the next", () => {
  const files = { a: encode('\ufeffwide', 'UTF-16LE'), b: fromHex('e9 80') };
  const resource = resourceIn(Archive.fromFiles(files), 'a', { charset: 'windows-1252' });
  expect([resource.readLine(), resource.next().readLine()]).toEqual(['wide', 'é€']);
});

it('shares its position with seeks, bytes and the stream, which never see the LF of a CRLF', async () => {
  const resource = resourceOf('\ufeffone\r\ntwo\r\nthree');
  expect([resource.readLine(), resource.read(), resource.readLine()]).toEqual(['one', 0x74, 'wo']);
  expect(text(await collect(resource.readable))).toBe('three');
  resource.seek(0, true);
  expect(resource.readLine()).toBe('one');
});

it('cuts a line between characters at bufferSize, which is 1 MiB by default', () => {
  expect([...resourceOf('abc€de\nabcd\nz', { bufferSize: 4 }).lines()]).toEqual(['abc', '€d', 'e', 'abcd', 'z']);
  expect(Array.from(resourceOf('x'.repeat(2 ** 20 + 5)).lines(), (line) => line.length)).toEqual([2 ** 20, 5]);
});
