import * as bytewell from 'bytewell';
import { InputStream, IOException, OutputStream } from 'bytewell';
import { expect, it } from 'vitest';
import { collect, pattern } from '../support/bytes.js';
import { Ledger, Trickle } from '../support/subclasses.js';

const sourceWith = (readInto) => Object.assign(new InputStream(), { readInto });

it("gives a user's source Java's defaults", () => {
  const source = new Trickle(pattern(3));
  source.mark(9);
  expect([source.markSupported(), source.available(), source.read(new Uint8Array(0))]).toEqual([false, 0, 0]);
  expect(() => source.reset()).toThrow(IOException);
});

it("closes a user's source and sink at the end of a using block", () => {
  const [source, sink] = [new Trickle(pattern(3)), new Ledger()];
  {
    using input = source;
    using output = sink;
    input.transferTo(output);
  }
  expect([source.closed, sink.calls]).toEqual([true, ['close']]);
});

it.each([
  ['nothing', () => undefined, TypeError],
  ['more than the target holds', (target) => target.length + 1, RangeError],
  ['0 for ever', () => 0, IOException],
])('reports a readInto that returns %s', (_, readInto, error) => {
  expect(() => sourceWith(readInto).readAllBytes()).toThrow(error);
});

it('reads a source that trickles into one piece of memory, and hands none of that out', () => {
  const memories = new Set();
  let left = 1000;
  const source = sourceWith((target) => (memories.add(target.buffer), (target[0] = left), left-- > 0 ? 1 : -1));
  const bytes = source.readAllBytes();
  expect([bytes.length, bytes.at(-2), bytes.at(-1), memories.size]).toEqual([1000, 2, 1, 1]);
});

it('does not take a passing 0 for the end', async () => {
  const counts = [0, 1, 0, 0, 1, -1];
  expect(await collect(sourceWith(() => counts.shift()).readable)).toHaveLength(2);
});

it("fails .readable with the source's own error, and then gives a new one", async () => {
  const error = new Error('broken');
  const source = sourceWith(() => {
    throw error;
  });
  const first = source.readable;
  await expect(collect(first)).rejects.toBe(error);
  expect(source.readable).not.toBe(first);
});

it('has a sink that discards until it is closed', () => {
  const sink = OutputStream.nullOutputStream();
  sink.write(pattern(9));
  sink.close();
  expect(() => sink.write(1)).toThrow(IOException);
});

it.each(Object.keys(bytewell).filter((name) => name.endsWith('Exception')))(
  '%s has its name, cause and parent',
  (name) => {
    const args = name === 'LimitExceededException' ? [5, { cause: 'why' }] : [{ cause: 'why' }];
    const error = new bytewell[name]('what', ...args);
    expect([error.name, error.message, error.cause]).toEqual([name, 'what', 'why']);
    expect(error instanceof IOException).toBe(!/IllegalState|NumberFormat/.test(name));
  },
);
