import { BufferedOutputStream, ByteArrayInputStream, DataOutputStream, IOException } from 'bytewell';
import { describe, expect, it, vi } from 'vitest';
import { detach, hex, join, pattern, recorder, settle, streamOf } from '../support/bytes.js';

/** A destination that takes each chunk only when the test says so. */
function slow() {
  const waiting = [];
  const write = (chunk) => new Promise((resolve, reject) => waiting.push({ chunk, resolve, reject }));
  const destination = recorder({ write });
  const take = async () => {
    await settle();
    const { chunk, resolve } = waiting.shift();
    resolve();
    await settle();
    return hex(chunk);
  };
  return Object.assign(destination, { waiting, take });
}

it('has every write of DataOutputStream', () => {
  const writesOf = ({ prototype }) =>
    Object.getOwnPropertyNames(prototype).filter((name) => /^write(?!From)/.test(name));
  expect(writesOf(BufferedOutputStream).sort()).toEqual(writesOf(DataOutputStream).sort());
});

describe.each([
  ['a stream', ({ writable }) => writable],
  ['an object with .writable', ({ writable }) => ({ writable })],
  ['an object with .opened', ({ writable }) => ({ opened: Promise.resolve({ writable }) })],
])('over %s', (_, wrap) => {
  it('sends one chunk for each flush, which the destination may keep or detach', async () => {
    const destination = recorder();
    const output = new BufferedOutputStream(wrap(destination));
    output.write(pattern(5000));
    output.writeString('é', 'UTF-16');
    await settle();
    expect(destination.chunks).toEqual([]);
    await Promise.all([output.flush(), output.flush()]);
    output.write(1);
    await output.flush();
    expect(destination.chunks).toEqual([join([pattern(5000), [0, 0xe9]]), Uint8Array.of(1)]);
    expect(destination.chunks.map(({ buffer }) => buffer.byteLength)).toEqual([5002, 1]);
    destination.chunks.splice(0).forEach(detach);
    output.write(2);
    await output.close();
    expect([destination.chunks, destination.state]).toEqual([[Uint8Array.of(2)], 'closed']);
  });

  it('keeps overlapping flushes in order, and resolves each once all bytes so far are taken', async () => {
    const destination = slow();
    const output = new BufferedOutputStream(wrap(destination));
    const done = [];
    for (const bytes of [[1], [2], []]) {
      output.write(bytes);
      void output.flush().then(() => done.push(bytes.length));
    }
    expect([await destination.take(), done]).toEqual(['01', [1]]);
    expect([await destination.take(), done]).toEqual(['02', [1, 1, 0]]);
  });

  it('goes on sending when a flush is aborted', async () => {
    const destination = slow();
    const output = new BufferedOutputStream(wrap(destination));
    const controller = new AbortController();
    output.write(1);
    const first = output.flush(controller);
    controller.abort('stop');
    await expect(first).rejects.toBe('stop');
    output.write(2);
    await expect(output.flush(controller)).rejects.toBe('stop');
    expect([await destination.take(), await destination.take()]).toEqual(['01', '02']);
  });

  it('rejects the flush that fails and every later one, and reports it at close only once', async () => {
    const cause = new Error('unplugged');
    const write = vi.fn(() => Promise.reject(cause));
    const destination = recorder({ write });
    const output = new BufferedOutputStream(wrap(destination));
    output.write(1);
    for (const call of ['flush', 'flush', 'close']) {
      await expect(output[call]()).rejects.toMatchObject({ name: 'IOException', cause });
    }
    await output.close();
    expect([write.mock.calls.length, destination.writable.locked]).toEqual([1, false]);
  });

  it('tells an empty flush of a destination that has failed meanwhile', async () => {
    const cause = new Error('gone');
    const output = new BufferedOutputStream(wrap(recorder({ start: (controller) => controller.error(cause) })));
    await settle();
    await expect(output.flush()).rejects.toMatchObject({ name: 'IOException', cause });
  });

  it.each([
    ['close', 'closed'],
    [Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose'), 'closed'],
    ['release', 'open'],
  ])('flushes and unlocks at %s, and then refuses writes', async (call, state) => {
    const destination = recorder();
    const output = new BufferedOutputStream(wrap(destination));
    output.write(1);
    output.write(2);
    const ending = output[call]();
    for (const write of [() => output.write(3), () => output.writeInt(3), () => output.writeString('')]) {
      expect(write).toThrow(IOException);
    }
    await Promise.all([ending, output.flush(), output.close()]);
    expect([hex(join(destination.chunks)), destination.state, destination.writable.locked]).toEqual([
      '0102',
      state,
      false,
    ]);
  });
});

it('holds flushed and unflushed bytes to maxBuffered, and a refused write changes nothing', async () => {
  const destination = slow();
  const output = new BufferedOutputStream(destination, { maxBuffered: 6 });
  output.writeInt(1);
  void output.flush();
  output.write(2);
  for (const write of [() => output.writeShort(3), () => output.write([3, 3]), () => output.writeVarString('a')]) {
    expect(write).toThrow(expect.objectContaining({ limit: 6, message: expect.stringContaining('maxBuffered') }));
  }
  await destination.take();
  output.writeInt(4);
  void output.flush();
  expect(await destination.take()).toBe('0200000004');
});

it('writes to a stream that never wants more', async () => {
  const write = vi.fn();
  const output = new BufferedOutputStream(new WritableStream({ write }, { highWaterMark: 0 }));
  output.write(1);
  await output.flush();
  expect(write).toHaveBeenCalledOnce();
});

describe('.writable', () => {
  it('flushes each chunk, behind what was written before, and closes', async () => {
    const destination = recorder();
    const output = new BufferedOutputStream(destination);
    output.write(1);
    await new ByteArrayInputStream([2]).transferTo(output);
    await streamOf([Uint8Array.of(3)]).pipeTo(output.writable);
    expect([destination.chunks.map(hex), destination.state]).toEqual([['0102', '03'], 'closed']);
  });

  it('aborts the destination when the source fails, so that a later close cannot make it look whole', async () => {
    const [destination, error] = [recorder(), new Error('broken')];
    const output = new BufferedOutputStream(destination);
    await expect(streamOf([Uint8Array.of(1), error]).pipeTo(output.writable)).rejects.toBe(error);
    await output.close();
    expect([destination.state, destination.reason]).toEqual(['aborted', error]);
    await expect(output.flush()).rejects.toMatchObject({ name: 'IOException', cause: error });
  });
});

it('reports a connection that never opens', async () => {
  const cause = new Error('refused');
  const output = new BufferedOutputStream({ opened: Promise.reject(cause) });
  await settle();
  await expect(output.flush()).rejects.toMatchObject({ name: 'IOException', cause });
});

it('refuses a wrong destination or option, and locks nothing', async () => {
  const { writable } = recorder();
  expect(() => new BufferedOutputStream(null)).toThrow('destination must be');
  expect(() => new BufferedOutputStream({ writable: null })).toThrow('port.open()');
  expect(() => new BufferedOutputStream(writable, { maxBuffered: -1 })).toThrow(RangeError);
  const output = new BufferedOutputStream(writable);
  expect(() => new BufferedOutputStream(writable)).toThrow('locked');
  expect(() => `${output}`).toThrow(TypeError);
  await expect(output.flush({ signal: 'stop' })).rejects.toThrow(TypeError);
});

it('fails the flush of a WebSocket that closes cleanly with its message unsent', async () => {
  const socket = Object.assign(new EventTarget(), { binaryType: 'blob', readyState: 1, bufferedAmount: 0 });
  socket.send = ({ length }) => (socket.bufferedAmount += length);
  const output = new BufferedOutputStream(socket);
  output.write(new Uint8Array(1 << 20));
  const flushed = output.flush();
  socket.dispatchEvent(Object.assign(new Event('close'), { code: 1000 }));
  await expect(flushed).rejects.toThrow('closed before');
});
