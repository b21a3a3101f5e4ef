import { BufferedInputStream, EOFException, IOException, SocketInputStream, SocketTimeoutException } from 'bytewell';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { collect, hasByteStreams, pattern, settle, split, streamOf, utf8 } from '../support/bytes.js';
import { chunking, refilling, tap } from './producers.js';

function tapped(timeout = 0) {
  const producer = tap();
  return [new BufferedInputStream(new SocketInputStream(producer.stream, { timeout })), producer];
}

it('gives each part to its own stream, read, cancelled or both, however the input is chunked', async () => {
  const parts = fc.array(fc.tuple(fc.nat(300), fc.constantFrom('read', 'cancel', 'both')));
  const property = fc.asyncProperty(parts, chunking, async (parts, sizes) => {
    const bytes = pattern(3001);
    const input = new BufferedInputStream(streamOf(refilling(split(bytes, sizes))));
    let at = 0;
    const jobs = parts.map(async ([length, use]) => {
      const [stream, expected] = [input.readStream(length), bytes.slice(at, (at += length))];
      if (use === 'read') return expect(await collect(stream)).toEqual(expected);
      const reader = stream.getReader();
      if (use === 'both') expect((await reader.read()).value?.[0]).toBe(expected[0]);
      await reader.cancel();
    });
    const [next] = await Promise.all([input.read(), ...jobs]);
    expect([next, input.position]).toEqual([bytes[at], at + 1]);
  });
  await fc.assert(property);
});

it('keeps later reads waiting until its last byte has been read, and no longer', async () => {
  const [input, producer] = tapped();
  producer.send([1, 2, 3]);
  const reader = input.readStream(2).getReader();
  const later = vi.fn();
  const read = input.read().then(later);
  await settle();
  expect(later).not.toHaveBeenCalled();
  expect((await reader.read()).value).toEqual(Uint8Array.of(1, 2));
  await read;
  expect(later).toHaveBeenCalledWith(3);
});

it('holds nobody up when it is empty', async () => {
  const input = new BufferedInputStream([1]);
  const stream = input.readStream(0);
  expect([await input.read(), await collect(stream)]).toEqual([1, new Uint8Array(0)]);
});

it('fails when the input ends early', async () => {
  const input = new BufferedInputStream(pattern(3));
  await expect(collect(input.readStream(2 ** 40))).rejects.toThrow(EOFException);
  expect(await input.read()).toBe(-1);
  expect(() => input.readStream(-1)).toThrow(RangeError);
});

it('goes on skipping by itself after a cancel, so that the peer is not held up', async () => {
  const [input, producer] = tapped();
  await input.readStream(4).cancel();
  for (const byte of [1, 2, 3]) producer.send([byte]);
  producer.send([4, 5]);
  await vi.waitFor(() => expect(input.available()).toBe(1));
  expect([await input.read(), producer.cancelled]).toEqual([5, false]);
});

it.each([
  ['', 'ab'],
  ['\r', '\nab'],
])('still skips the rest after a timeout, behind the line end %j', async (ending, rest) => {
  const [input, producer] = tapped(5);
  producer.send(`line${ending || '\n'}`);
  await input.readLine();
  await input.readStream(4).cancel();
  await expect(input.read()).rejects.toThrow(SocketTimeoutException);
  producer.send(rest);
  producer.send('cde');
  producer.end();
  expect(await input.readAllBytes()).toEqual(utf8('e'));
});

it('stops at the end of the input when more is skipped than comes', async () => {
  const input = new BufferedInputStream(pattern(3));
  await input.readStream(9).cancel();
  expect([await input.read(), input.position]).toEqual([-1, 3]);
});

it('fails at a timeout, and leaves the rest to read', async () => {
  const [input, producer] = tapped(5);
  producer.send([1]);
  await expect(collect(input.readStream(2))).rejects.toThrow(SocketTimeoutException);
  producer.send([2]);
  expect([input.position, await input.read()]).toEqual([1, 2]);
});

it('leaves the skipped bytes to a mark', async () => {
  const input = new BufferedInputStream(streamOf(split(pattern(9), 2)));
  input.mark(9);
  await input.readStream(8).cancel();
  await input.read();
  input.reset();
  expect(await input.readAllBytes()).toEqual(pattern(9));
});

it.each(['close', 'reset'])('fails at %s(), read or not, and lets later reads go', async (call) => {
  const input = new BufferedInputStream(pattern(3));
  input.mark(9);
  const stream = input.readStream(2);
  const later = input.read().catch(() => 'refused');
  await input[call]();
  expect(await later).toBe(call === 'close' ? 'refused' : pattern(1)[0]);
  await expect(collect(stream)).rejects.toThrow(IOException);
});

it.runIf(hasByteStreams())('serves a BYOB reader without reading ahead', async () => {
  const input = new BufferedInputStream(pattern(9));
  const reader = input.readStream(5).getReader({ mode: 'byob' });
  expect([(await reader.read(new Uint8Array(2))).value, input.position]).toEqual([pattern(2), 2]);
  expect((await reader.read(new Uint8Array(9))).value).toHaveLength(3);
  expect((await reader.read(new Uint8Array(9))).done).toBe(true);
});
