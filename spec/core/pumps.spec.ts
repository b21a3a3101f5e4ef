import { ByteArrayInputStream, FastByteArrayOutputStream, IOException } from 'bytewell';
import { describe, expect, it, vi } from 'vitest';
import { ReadableStream as ForeignReadable } from 'web-streams-polyfill';
import { hex, pattern, recorder, settle, streamOf } from '../support/bytes.js';

const never = () => new Promise(() => {});
const bytes = () => Uint8Array.of(1, 2, 3);

async function* twoChunks() {
  yield Uint8Array.of(1).buffer;
  yield [2, 3];
}

describe('readFrom', () => {
  it.each([
    ['a stream', () => streamOf([bytes()])],
    ['a foreign stream', () => ForeignReadable.from([bytes()])],
    ['an object with .readable', () => ({ readable: streamOf([bytes()]) })],
    ['a source', () => new ByteArrayInputStream(bytes())],
    ['a Blob', () => new Blob([bytes()])],
    ['a Request', () => new Request('http://localhost/', { method: 'POST', body: bytes() })],
    ['a Request with no body property', () => ({ bodyUsed: false, arrayBuffer: async () => bytes().buffer })],
    ['a Response', () => new Response(bytes())],
    ['a view', () => new DataView(Uint8Array.of(0, 1, 2, 3, 4).buffer, 1, 3)],
    ['an async iterable', twoChunks],
  ])('collects %s', async (_, source) => {
    const sink = new FastByteArrayOutputStream();
    expect(await sink.readFrom(source())).toBe(3);
    expect(hex(sink.toByteArray())).toBe('010203');
  });

  it('collects nothing from a message with no body', async () => {
    expect(await new FastByteArrayOutputStream().readFrom(new Response(null, { status: 204 }))).toBe(0);
  });

  it.each([0, 1])('is right when the producer refills one buffer, with a queue of %i', async (highWaterMark) => {
    const buffer = new Uint8Array(2);
    const pull = (controller) =>
      buffer[0] === 3 ? controller.close() : controller.enqueue(buffer.fill(buffer[0] + 1));
    const sink = new FastByteArrayOutputStream();
    await sink.readFrom(new ReadableStream({ pull }, { highWaterMark }), { signal: new AbortController().signal });
    expect(hex(sink.toByteArray())).toBe('010102020303');
  });

  it('reports progress, releases the lock, and closes the sink only if asked', async () => {
    const sink = new FastByteArrayOutputStream();
    const source = streamOf([bytes(), new Uint8Array(0), bytes()]);
    const onProgress = vi.fn();
    await sink.readFrom(source, { onProgress });
    expect([onProgress.mock.calls, source.locked]).toEqual([[[3], [6]], false]);
    await sink.readFrom(bytes(), { close: true });
    expect(() => sink.write(1)).toThrow(IOException);
  });

  it("rejects with the source's own error, and keeps what it had", async () => {
    const sink = new FastByteArrayOutputStream();
    const error = new Error('broken');
    const source = streamOf([bytes(), error]);
    await expect(sink.readFrom(source)).rejects.toBe(error);
    expect([sink.size(), source.locked]).toEqual([3, false]);
  });

  it('cancels the source at a string chunk, without waiting for the cancel', async () => {
    const cancel = vi.fn(never);
    const source = streamOf(['text'], { cancel });
    await expect(new FastByteArrayOutputStream().readFrom(source)).rejects.toThrow(/writeString/);
    expect([cancel.mock.calls.length, source.locked]).toEqual([1, false]);
  });

  it.each([
    ['a stream', (cancel) => new ReadableStream({ pull: never, cancel })],
    ['an async iterable', (cancel) => ({ [Symbol.asyncIterator]: () => ({ next: never, return: cancel }) })],
  ])('stops waiting for %s at an abort, before or after it starts', async (_, stalled) => {
    for (const early of [true, false]) {
      const cancel = vi.fn();
      const controller = new AbortController();
      if (early) controller.abort('enough');
      const pumping = new FastByteArrayOutputStream().readFrom(stalled(cancel), { signal: controller.signal });
      controller.abort('enough');
      await expect(pumping).rejects.toBe('enough');
      expect(cancel).toHaveBeenCalledOnce();
    }
  });

  it('rejects what it cannot read, and touches nothing', async () => {
    const sink = new FastByteArrayOutputStream();
    const used = new Response('a');
    await used.text();
    const stream = streamOf([bytes()]);
    await expect(sink.readFrom('text')).rejects.toThrow(/source must be a stream.*not "text"/);
    // Over a polyfill's stream, Node's Response cannot tell that it was read, and only keeps the lock.
    await expect(sink.readFrom(used)).rejects.toThrow(used.bodyUsed ? /read already/ : /locked/);
    await expect(sink.readFrom(stream, { onProgress: 1 })).rejects.toThrow(TypeError);
    await expect(sink.readFrom(stream, { signal: new AbortController() })).rejects.toThrow(/AbortSignal/);
    const reader = stream.getReader();
    await expect(sink.readFrom(stream)).rejects.toThrow(/source stream is locked/);
    expect((await reader.read()).value).toEqual(bytes());
  });
});

describe('a pump into a stream', () => {
  const source = () => new ByteArrayInputStream(pattern(300_000));

  it('takes no chunk before the last is written, and stops waiting at an abort', async () => {
    const from = source();
    const write = vi.fn(never);
    const destination = recorder({ write });
    const controller = new AbortController();
    const pumping = from.transferTo(destination, { signal: controller.signal });
    await settle();
    expect(from.position).toBe(write.mock.calls[0][0].length);
    controller.abort('enough');
    await expect(pumping).rejects.toBe('enough');
    expect(destination.writable.locked).toBe(false);
  });

  it.each([
    [false, 'open'],
    [true, 'aborted'],
  ])('with close: %s, leaves the destination %s when it fails', async (close, state) => {
    const destination = recorder();
    const onProgress = () => {
      throw new Error('stop');
    };
    await expect(source().transferTo(destination, { close, onProgress })).rejects.toThrow('stop');
    await settle();
    expect([destination.state, destination.writable.locked]).toEqual([state, false]);
  });

  it.each(['write', 'close'])("rejects with the destination's own failure in %s", async (step) => {
    const destination = recorder({ [step]: () => Promise.reject('full') });
    await expect(source().transferTo(destination, { close: true })).rejects.toBe('full');
    expect(destination.writable.locked).toBe(false);
  });

  it('rejects for a destination that is closed', async () => {
    const destination = recorder();
    await destination.writable.close();
    await expect(source().transferTo(destination)).rejects.toThrow(TypeError);
  });
});

it('honours the options when the destination is a synchronous sink', () => {
  const sink = new FastByteArrayOutputStream();
  const source = new ByteArrayInputStream(bytes());
  const controller = new AbortController();
  controller.abort(new Error('enough'));
  expect(() => source.transferTo(sink, { signal: controller.signal })).toThrow('enough');
  const onProgress = vi.fn();
  expect(source.transferTo(sink, { onProgress, close: true })).toBe(3);
  expect(onProgress).toHaveBeenLastCalledWith(3);
  expect(() => sink.write(1)).toThrow(IOException);
});
