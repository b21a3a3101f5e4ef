// Random calls from several readers, against a model that has no chunks, no buffers and no log.
import { LimitExceededException } from 'bytewell';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { chunking, refilling } from '../live/producers.js';
import { assertSameBytes, join, pattern, split, streamOf } from '../support/bytes.js';
import { byteStreamOf, bytesOf, wrap } from './messages.js';

class Model {
  readers = [];
  seen = 0;

  constructor(body, limit) {
    Object.assign(this, { body, limit });
  }

  open() {
    return (this.readers[this.readers.length] = { position: 0, mark: undefined, holdsCopy: false });
  }

  /** Checks the outcome of `call`, by which `reader` looks at up to `count` bytes, and consumes them if it `takes`. */
  async check(reader, count, takes, call) {
    const { body, limit } = this;
    const end = Math.min(reader.position + count, body.length);
    const needsTail = count > 0 && end > limit && end > reader.position;
    const lost = this.readers.some((other) => other !== reader && other.position > limit);
    const outcome = await call().catch((error) => error);
    if (count > 0) this.seen = Math.max(this.seen, end);
    if (outcome instanceof Error) {
      expect([outcome.constructor, lost, body.length > limit]).toEqual([LimitExceededException, true, true]);
      return false;
    }
    // A reader that looked at the tail before another took it still has what it saw.
    if (needsTail && lost) expect(reader.holdsCopy).toBe(true);
    assertSameBytes(outcome, body.subarray(reader.position, end));
    reader.holdsCopy ||= needsTail;
    if (takes) reader.position = end;
    return true;
  }
}

/** Exactly `count` bytes, or the rest, through a BYOB reader, which takes no more than it is asked for. */
async function readFrom(reader, count) {
  const parts = [];
  while (count > 0) {
    const { done, value } = await reader.read(new Uint8Array(count));
    if (done) break;
    parts.push(value);
    count -= value.length;
  }
  return join(parts);
}

async function run(wrapper, model, calls) {
  const inputs = [wrapper.getInputStream(), wrapper.getReader()].map((real) => ({ real, place: model.open() }));
  const streams = [];
  for (const [name, which, count] of calls) {
    const { real: input, place } = inputs[which];
    if (name === 'whole' || name === 'forward') {
      const read = name === 'whole' ? () => wrapper.bytes() : async () => bytesOf(await wrapper.toRequest());
      await model.check(model.open(), Infinity, true, read);
    } else if (name === 'stream') {
      const stream = (streams[which] ??= { real: wrapper.body.getReader({ mode: 'byob' }), place: model.open() });
      const served = await model.check(stream.place, count, true, () => readFrom(stream.real, count));
      if (!served) streams[which] = undefined;
    } else if (name === 'cancel') {
      await streams[which]?.real.cancel();
      streams[which] = undefined;
    } else if (!input) continue;
    else if (name === 'read') await model.check(place, count, true, () => input.readNBytes(count));
    else if (name === 'peek') await model.check(place, count, false, () => input.peek(count));
    else if (name === 'mark') {
      input.mark(Infinity);
      place.mark = place.position;
    } else if (name === 'reset' && place.mark !== undefined) {
      input.reset();
      place.position = place.mark;
    } else if (name === 'close') {
      await input.close();
      inputs[which].real = undefined;
    }
    assertSameBytes(wrapper.getContentAsByteArray(), model.body.subarray(0, Math.min(model.seen, model.limit)));
    expect(wrapper.overflowed).toBe(model.seen > model.limit);
  }
}

const NAMES = 'read read read peek peek peek mark reset reset close stream stream cancel whole forward'.split(' ');
const calls = fc.array(fc.tuple(fc.constantFrom(...NAMES), fc.nat(1), fc.nat(12)), { size: 'medium', maxLength: 25 });

it.each([
  ['a producer that refills one array', 1, (chunks) => streamOf(refilling(chunks))],
  ['long chunks from such a producer', 3000, (chunks) => streamOf(refilling(chunks))],
  ['long chunks from a byte stream', 3000, byteStreamOf],
])('several readers of %s do as the model does', async (_, scale, produce) => {
  const cases = [fc.nat(40), fc.integer({ min: 1, max: 30 }), chunking, calls];
  const property = fc.asyncProperty(...cases, async (length, limit, sizes, calls) => {
    const body = pattern(length * scale);
    const chunks = split(
      body,
      sizes.map((size) => size * scale),
    );
    const scaled = calls.map(([name, which, count]) => [name, which, count * scale]);
    await run(wrap(produce(chunks), { limit: limit * scale }), new Model(body, limit * scale), scaled);
  });
  await fc.assert(property, { numRuns: scale > 1 ? 100 : 1000 });
});
