import { BufferedInputStream, IOException, LimitExceededException } from 'bytewell';
import { ContentCachingRequestWrapper } from 'bytewell/http';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readableContract } from '../sources/contract.js';
import { chunking, tap } from '../live/producers.js';
import { assertSameBytes, collect, detach, pattern, settle, streamOf, utf8 } from '../support/bytes.js';
import { bytesOf, FORM, post, wrap } from './messages.js';

const WHOLE = {
  bytes: (wrapper) => wrapper.bytes(),
  arrayBuffer: bytesOf,
  blob: async (wrapper) => bytesOf(await wrapper.blob()),
  body: (wrapper) => collect(wrapper.body),
  source: (wrapper) => new BufferedInputStream(wrapper).readAllBytes(),
  toRequest: async (wrapper) => bytesOf(await wrapper.toRequest()),
  streamed: async (wrapper) => collect((await wrapper.toRequest({ stream: true })).body),
};
const wholeRead = fc.constantFrom(...Object.keys(WHOLE));

/** Ways to take `count` bytes. Some look much further than that. */
const PARTIAL = {
  stream: (wrapper, count) => wrapper.getInputStream().readNBytes(count),
  async closed(wrapper, count) {
    await wrapper.getReader().skip(count);
    await wrapper.getReader().peek(count + 500);
    await wrapper.getReader().close();
  },
  async failed(wrapper, count) {
    await wrapper.getInputStream().skip(count);
    await expect(wrapper.getInputStream().readFully(9999)).rejects.toThrow(IOException);
  },
  async byob(wrapper, count) {
    const reader = wrapper.body.getReader({ mode: 'byob' });
    if (count > 0) await reader.read(new Uint8Array(count));
    await reader.cancel();
  },
};

const slowly = (chunk, controller) => settle().then(() => controller.enqueue(chunk));

describe('getInputStream()', () => readableContract((bytes) => wrap(streamOf([bytes])).getInputStream()));

it('reads and locks nothing by itself', async () => {
  const producer = tap();
  const request = post(producer.stream);
  const wrapper = new ContentCachingRequestWrapper(request, 10);
  void [wrapper.body, wrapper.getInputStream(), wrapper.getReader(), await wrapper.getParameterMap()];
  await settle();
  expect([producer.pulls, request.body.locked, wrapper.getContentAsByteArray().length]).toEqual([0, false, 0]);
  expect([wrapper.request, wrapper.method, wrapper.url]).toEqual([request, 'POST', 'http://localhost/']);
  expect(wrapper.headers).toBe(request.headers);
});

it('refuses wrong arguments, and to be taken for a URL', () => {
  expect(() => new ContentCachingRequestWrapper(new Response())).toThrow('request must be a Request');
  expect(() => wrap('', { limit: '1' })).toThrow(TypeError);
  expect(() => wrap('', { limit: 1.5 })).toThrow(RangeError);
  expect(() => wrap('', { options: { maxFormSize: -1 } })).toThrow(RangeError);
  expect(() => new Request(wrap(''))).toThrow('toRequest()');
});

describe('within the limit', () => {
  it('neither the chunking nor the order of accessors changes a result', async () => {
    const cases = [fc.nat(3000), chunking, fc.array(wholeRead), fc.boolean(), fc.constantFrom(0, -1, 'exact')];
    const property = fc.asyncProperty(...cases, async (length, sizes, names, atOnce, limit) => {
      const bytes = pattern(length);
      const wrapper = wrap(bytes, { sizes, limit: limit === 'exact' ? length : limit });
      const head = await wrapper.getInputStream().readNBytes(5);
      expect(wrapper.getContentAsByteArray()).toEqual(head);
      const check = async (name) => assertSameBytes(await WHOLE[name](wrapper), bytes);
      if (atOnce) await Promise.all(names.map(check));
      else for (const name of names) await check(name);
      assertSameBytes(await wrapper.getInputStream().readAllBytes(), bytes.subarray(5));
      assertSameBytes(wrapper.getContentAsByteArray(), bytes);
      expect(wrapper.overflowed).toBe(false);
    });
    await fc.assert(property);
  });

  it('the content is what has been read or peeked at, not what has arrived', async () => {
    const wrapper = wrap('abcdefgh', { sizes: 8 });
    const input = wrapper.getInputStream();
    await input.peek(2);
    expect(wrapper.getContentAsString()).toBe('ab');
    input.mark(9);
    await input.skip(4);
    input.reset();
    await input.close();
    expect(wrapper.getContentAsString()).toBe('abcd');
  });

  it('nothing that is handed out is part of the cache', async () => {
    const wrapper = wrap(pattern(50), { headers: { 'content-length': '999999999999' } });
    const chunk = (await wrapper.body.getReader().read()).value;
    for (const bytes of [chunk, await wrapper.bytes(), wrapper.getContentAsByteArray()]) {
      expect(bytes.buffer.byteLength).toBe(bytes.length);
      detach(bytes.fill(0));
    }
    expect(await wrapper.bytes()).toEqual(pattern(50));
  });

  it('a reader of the cache does not wait behind one that waits for the original', async () => {
    const producer = tap();
    const wrapper = wrap(producer.stream);
    const text = wrapper.text();
    producer.send('ab\n');
    expect(await wrapper.getReader().readLine()).toBe('ab');
    expect(await wrapper.getInputStream().read()).toBe(0x61);
    producer.end();
    expect(await text).toBe('ab\n');
  });

  it('streams get each chunk as it comes, whoever else is waiting', async () => {
    const producer = tap();
    const wrapper = wrap(producer.stream);
    const whole = Promise.all([wrapper.text(), wrapper.getInputStream().readAllBytes()]);
    const readers = [wrapper.body.getReader(), wrapper.body.getReader()];
    for (const text of ['a', 'b']) {
      const reads = readers.map((reader) => reader.read());
      await settle();
      producer.send(text);
      for (const read of reads) expect((await read).value).toEqual(utf8(text));
    }
    producer.end();
    expect(await whole).toEqual(['ab', utf8('ab')]);
  });

  it('a request without a body has an empty one', async () => {
    const wrapper = new ContentCachingRequestWrapper(new Request('http://localhost/'));
    expect([await wrapper.text(), await wrapper.getInputStream().read()]).toEqual(['', -1]);
    expect(await collect(wrapper.body)).toHaveLength(0);
  });
});

describe('past the limit', () => {
  it('a reader that took at most the limit spoils nothing; the next gets all, and the third is refused', async () => {
    const partials = fc.uniqueArray(fc.constantFrom(...Object.keys(PARTIAL))).filter((names) => {
      // These two share one stream, and together would take more.
      return !(names.includes('stream') && names.includes('failed'));
    });
    const cases = [fc.integer({ min: 1, max: 99 }), fc.nat(99), chunking, partials, wholeRead, wholeRead];
    const property = fc.asyncProperty(...cases, async (limit, count, sizes, names, second, third) => {
      const bytes = pattern(1000);
      const wrapper = wrap(bytes, { sizes, limit });
      for (const name of names) await PARTIAL[name](wrapper, Math.min(count, limit));
      assertSameBytes(await WHOLE[second](wrapper), bytes);
      expect([wrapper.overflowed, wrapper.getContentAsByteArray()]).toEqual([true, pattern(limit)]);
      await expect(WHOLE[third](wrapper)).rejects.toMatchObject({ name: 'LimitExceededException', limit });
    });
    await fc.assert(property, { numRuns: 300 });
  });

  it('an aborted read spoils nothing', async () => {
    const producer = tap();
    const wrapper = wrap(producer.stream, { limit: 2 });
    const controller = new AbortController();
    const read = wrapper.getReader().readLine(controller);
    producer.send('abcd');
    await settle();
    controller.abort('stop');
    await expect(read).rejects.toBe('stop');
    producer.send('ef');
    producer.end();
    expect(await wrapper.text()).toBe('abcdef');
  });

  it('readers that peek past it, and stay or close, spoil nothing', async () => {
    const wrapper = wrap('abcdefgh', { limit: 2, sizes: 1 });
    await wrapper.getInputStream().peek(3);
    await wrapper.getReader().peek(5);
    await wrapper.getReader().close();
    expect(await wrapper.getInputStream().readAllBytes()).toEqual(utf8('abcdefgh'));
  });

  it('of two that peeked past it, the one that then consumes keeps the rest', async () => {
    const wrapper = wrap('abcdefgh', { limit: 2, sizes: 1 });
    const input = wrapper.getInputStream();
    await input.peek(4);
    await wrapper.getReader().peek(3);
    await input.readNBytes(4);
    await expect(wrapper.bytes()).rejects.toThrow('cacheLimit');
    expect(await input.readAllBytes()).toEqual(utf8('efgh'));
  });

  it('a read of the whole that is aborted or refused spoils nothing', async () => {
    const [producer, controller] = [tap(), new AbortController()];
    const wrapper = wrap(producer.stream, { limit: 2, type: FORM, options: { maxFormSize: 4 } });
    const forwarding = wrapper.toRequest({ signal: controller.signal });
    producer.send('a=12');
    await settle();
    controller.abort('stop');
    await expect(forwarding).rejects.toBe('stop');
    producer.send('3');
    await expect(wrapper.getParameter('a')).rejects.toThrow('maxFormSize');
    producer.end();
    expect(await wrapper.text()).toBe('a=123');
  });

  it('a stream whose reader lets go while it waits takes nothing', async () => {
    const producer = tap();
    const wrapper = wrap(producer.stream, { limit: 1 });
    const reader = wrapper.body.getReader();
    producer.send('a');
    await reader.read();
    reader.read().catch(() => {});
    await settle();
    reader.releaseLock();
    producer.send('bc');
    producer.end();
    await settle();
    expect(await wrapper.text()).toBe('abc');
  });

  it('nor does one whose reader lets go straight after its read', async () => {
    const wrapper = wrap('abc', { limit: 1, sizes: 3 });
    const reader = wrapper.body.getReader();
    await reader.read();
    await settle();
    reader.read().catch(() => {});
    reader.releaseLock();
    await settle();
    expect(await wrapper.text()).toBe('abc');
  });

  it('one byte more does spoil it, but the cached start can still be read', async () => {
    const wrapper = wrap('abcdef', { limit: 2, sizes: 6 });
    await wrapper.getInputStream().skip(3);
    await expect(wrapper.text()).rejects.toThrow(LimitExceededException);
    expect(await wrapper.getReader().readNBytes(2)).toEqual(utf8('ab'));
    expect(await wrapper.getInputStream().readLine()).toBe('def');
  });

  it('of readers at once, the first gets everything, and none a wrong or short body', async () => {
    const property = fc.asyncProperty(chunking, fc.array(wholeRead), async (sizes, names) => {
      const wrapper = wrap(pattern(500), { sizes, limit: 20 });
      const [first, ...others] = await Promise.allSettled(['bytes', ...names].map((name) => WHOLE[name](wrapper)));
      expect(first.reason).toBeUndefined();
      assertSameBytes(first.value, pattern(500));
      for (const other of others) {
        if (other.status === 'fulfilled') assertSameBytes(other.value, pattern(500));
        else expect(other.reason).toBeInstanceOf(LimitExceededException);
      }
    });
    await fc.assert(property);
  });

  it.each([
    ['a slow stream', (wrapper) => collect(wrapper.body.pipeThrough(new TransformStream({ transform: slowly })))],
    ['readAllBytes()', (wrapper) => wrapper.getInputStream().readAllBytes()],
  ])('%s that was waiting first is not overtaken', async (_, read) => {
    for (const name of ['bytes', 'body']) {
      const producer = tap();
      const wrapper = wrap(producer.stream, { limit: 2 });
      const first = read(wrapper);
      producer.send('ab');
      // By the third turn the first reader has had these, and asks for more.
      for (let i = 0; i < 3; i++) await settle();
      const second = WHOLE[name](wrapper).catch((error) => error);
      await settle();
      for (const text of 'cdefgh') producer.send(text);
      producer.end();
      expect([await first, await second]).toEqual([utf8('abcdefgh'), expect.any(LimitExceededException)]);
    }
  });

  it.each([1, 4, 99])(
    'handleContentOverflow is called once, at the first byte too many (chunks of %i)',
    async (sizes) => {
      const calls = [];
      const refusal = new Error('too large');
      const wrapper = new (class extends ContentCachingRequestWrapper {
        handleContentOverflow(limit) {
          calls.push([limit, this.getContentAsString()]);
          throw refusal;
        }
      })(post('abcdefgh', { sizes }), 3);
      const input = wrapper.getInputStream();
      await input.readNBytes(3);
      expect([calls, wrapper.overflowed]).toEqual([[], false]);
      for (const read of [() => input.read(), () => input.read(), () => wrapper.text(), () => collect(wrapper.body)]) {
        await expect(read()).rejects.toBe(refusal);
      }
      expect([calls, wrapper.overflowed]).toEqual([[[3, 'abc']], true]);
      expect(await wrapper.getReader().readNBytes(3)).toEqual(utf8('abc'));
    },
  );
});

describe('ending', () => {
  it('cancelling a body ends that reader alone, at once', async () => {
    const producer = tap();
    const wrapper = wrap(producer.stream, { limit: 1 });
    const reader = wrapper.body.getReader();
    producer.send('a');
    await reader.read();
    const pending = reader.read();
    await settle();
    await reader.cancel();
    expect([(await pending).done, producer.cancelled]).toEqual([true, false]);
    producer.send('bc');
    producer.end();
    expect(await wrapper.text()).toBe('abc');
  });

  it('close() cancels the original, rejects pending reads and keeps the cache', async () => {
    const producer = tap();
    const wrapper = wrap(producer.stream);
    const outcomes = Promise.allSettled([wrapper.text(), wrapper.bytes(), collect(wrapper.body)]);
    producer.send('ab');
    await settle();
    await wrapper.close();
    for (const { reason } of await outcomes) expect(reason).toBeInstanceOf(IOException);
    expect([producer.cancelled, wrapper.getContentAsString()]).toEqual([true, 'ab']);
    await expect(wrapper.text()).rejects.toThrow(IOException);
  });

  it('close() cancels an untouched original, and never makes a short body look whole', async () => {
    const producer = tap();
    const untouched = wrap(producer.stream);
    await untouched.close();
    expect(producer.cancelled).toBe(true);
    await expect(untouched.text()).rejects.toThrow(IOException);
    const looked = wrap('abcd', { limit: 2 });
    await looked.getInputStream().peek(2);
    await looked.close();
    await expect(looked.text()).rejects.toThrow(IOException);
  });

  it('close() in the middle of a read never makes a short body look whole', async () => {
    const wrapper = wrap(tap().stream);
    const text = wrapper.text().catch((error) => error);
    await settle();
    await wrapper.close();
    await settle();
    expect(await text).toBeInstanceOf(IOException);
    await expect(wrapper.text()).rejects.toThrow(IOException);
    await expect(wrapper.getInputStream().read()).rejects.toThrow(IOException);
  });

  it("a failed body gives every reader the original's error", async () => {
    const error = new Error('reset');
    const wrapper = wrap(streamOf([utf8('ab'), error]));
    for (const name of ['bytes', 'body', 'toRequest']) await expect(WHOLE[name](wrapper)).rejects.toBe(error);
    expect(wrapper.getContentAsString()).toBe('ab');
  });

  it('a body that something else has read is a TypeError', async () => {
    const wrapper = wrap('ab');
    await wrapper.request.text();
    await expect(wrapper.text()).rejects.toThrow('read already');
    await wrapper.close();
  });
});
