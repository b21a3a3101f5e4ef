import { BufferedInputStream, IOException, SocketInputStream, SocketTimeoutException } from 'bytewell';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { collect, settle, streamOf } from '../support/bytes.js';
import { readableContract } from '../sources/contract.js';
import { tap } from './producers.js';

readableContract((bytes) => new SocketInputStream({ readable: streamOf([bytes]) }));

describe.each([
  ['.readable', (readable) => ({ readable })],
  ['.opened', (readable) => ({ opened: settle().then(() => ({ readable })) })],
])('over an object with %s', (_, socketOf) => {
  function connect(options = undefined) {
    const peer = tap();
    return [new SocketInputStream(socketOf(peer.stream), options), peer];
  }

  it('resolves as soon as one byte is there, and with -1 after the end', async () => {
    const [input, peer] = connect();
    const target = new Uint8Array(6);
    peer.send([1, 2, 3, 4]);
    expect([await input.read(), input.available(), await input.skip(1)]).toEqual([1, 3, 1]);
    expect([await input.read(target, 1, 5), target]).toEqual([2, Uint8Array.of(0, 3, 4, 0, 0, 0)]);
    peer.end();
    expect([await input.read(), await input.read(target), await input.read(target, 0, 0)]).toEqual([-1, -1, 0]);
  });

  it('reports a broken connection with its cause', async () => {
    const [input, peer] = connect();
    const cause = new Error('unplugged');
    peer.fail(cause);
    await expect(input.read()).rejects.toMatchObject({ name: 'IOException', cause });
    await expect(collect(input.readable)).rejects.toThrow('unplugged');
  });

  it('loses nothing to a timeout or an abort', async () => {
    const [input, peer] = connect({ timeout: 5 });
    await expect(input.read()).rejects.toThrow(SocketTimeoutException);
    const controller = new AbortController();
    const read = input.read(new Uint8Array(4), controller);
    controller.abort('stop');
    await expect(read).rejects.toBe('stop');
    peer.send([1, 2]);
    expect([await input.read(), await input.read()]).toEqual([1, 2]);
  });

  it('passes a timeout through a BufferedInputStream, which loses nothing either', async () => {
    const [socket, peer] = connect({ timeout: 5 });
    const input = new BufferedInputStream(socket);
    peer.send([0, 0, 1]);
    for (let i = 0; i < 2; i++) await expect(input.readInt()).rejects.toThrow(SocketTimeoutException);
    peer.send([2]);
    expect(await input.readInt()).toBe(0x102);
  });

  it('is left usable by a BufferedInputStream that releases it in the middle of a read', async () => {
    const [socket, peer] = connect();
    const input = new BufferedInputStream(socket);
    const read = input.read().catch((error) => error);
    await settle();
    input.release();
    peer.send([1]);
    expect([await socket.read(), await read]).toEqual([1, expect.any(IOException)]);
  });

  it('cancels and unlocks the stream on close(), and rejects reads', async () => {
    const [input, peer] = connect();
    const pending = input.read().catch((error) => error);
    await new BufferedInputStream(input).close();
    expect(await pending).toBeInstanceOf(IOException);
    await expect(input.read()).rejects.toThrow(IOException);
    await vi.waitFor(() => expect([peer.cancelled, peer.stream.locked]).toEqual([true, false]));
  });
});

it('reports a connection that never opens', async () => {
  const cause = new Error('refused');
  const input = new SocketInputStream({ opened: Promise.reject(cause) });
  await expect(input.read()).rejects.toMatchObject({ name: 'IOException', cause });
});

it('has no mark and reset', () => {
  const input = new SocketInputStream({ readable: streamOf([]) });
  input.mark(9);
  expect(input.markSupported()).toBe(false);
  expect(() => input.reset()).toThrow(IOException);
});

it('refuses what is no socket, and wrong options', () => {
  expect(() => new SocketInputStream(null)).toThrow(TypeError);
  expect(() => new SocketInputStream({ readable: null })).toThrow(TypeError);
  expect(() => new SocketInputStream(streamOf([]), { timeout: -1 })).toThrow(RangeError);
  expect(() => new SocketInputStream(streamOf([]), { maxBuffered: '1' })).toThrow(TypeError);
});

describe('the timeout', () => {
  afterEach(() => vi.useRealTimers());

  it('starts again with each byte, but not with an empty chunk, and leaves no timer behind', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const peer = tap();
    const input = new SocketInputStream(peer.stream, { timeout: 100 });
    let outcome;
    input.skip(9).catch((error) => (outcome = error));
    for (const chunk of [[1], [2], []]) {
      await vi.advanceTimersByTimeAsync(60);
      peer.send(chunk);
    }
    await vi.advanceTimersByTimeAsync(39);
    expect(outcome).toBeUndefined();
    await vi.advanceTimersByTimeAsync(1);
    expect(outcome).toBeInstanceOf(SocketTimeoutException);
    peer.send([3]);
    expect([await input.read(), vi.getTimerCount()]).toEqual([3, 0]);
  });
});

describe('over a serial port', () => {
  /** As Web Serial's, it offers a new stream once the last has failed, unless the device is gone. */
  function openPort() {
    const port = {
      line: tap(),
      get readable() {
        return this.line?.stream ?? null;
      },
      fail(name) {
        const error = new DOMException('On the line', name);
        this.line.fail(error);
        this.line = name === 'NetworkError' ? undefined : tap();
        return error;
      },
    };
    return [port, new BufferedInputStream(new SocketInputStream(port))];
  }

  it.each(['FramingError', 'ParityError', 'BreakError', 'BufferOverrunError', 'UnknownError'])(
    'fails only the waiting read at a %s, and keeps the bytes from before',
    async (name) => {
      const [port, input] = openPort();
      port.line.send([0, 1]);
      const [waiting, queued] = [input.readInt().catch((error) => error), input.readInt()];
      await settle();
      const cause = port.fail(name);
      port.line.send([2, 3]);
      expect(await waiting).toMatchObject({ name: 'IOException', cause });
      expect(await queued).toBe(0x010203);
      await input.close();
      expect([port.line.cancelled, port.readable.locked]).toEqual([true, false]);
    },
  );

  it('fails no read at a line error that none was waiting for', async () => {
    const [port, input] = openPort();
    port.fail('FramingError');
    await settle();
    port.line.send([7]);
    expect(await input.read()).toBe(7);
  });

  it.each([[['NetworkError']], [['BreakError', 'NetworkError']], [['TypeError']]])(
    'fails for good at %j',
    async (names) => {
      const [port, input] = openPort();
      for (const name of names) await settle(port.fail(name));
      port.line?.send([7]);
      for (let i = 0; i < 2; i++) await expect(input.read()).rejects.toThrow(IOException);
    },
  );

  it('says that a port must be open', () => {
    expect(() => new SocketInputStream({ readable: null })).toThrow('port.open()');
  });
});
