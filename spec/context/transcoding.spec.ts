import {
  BufferRecycler,
  ByteArrayOutputStream,
  CharacterCodingException,
  IllegalStateException,
  IOContext,
  JsonEncoding,
  LimitExceededException,
} from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { assertSameBytes, chunksOf, fromHex, join, recorder, settle, split, streamOf, utf8 } from '../support/bytes.js';

const textOf = async (stream) => (await chunksOf(stream)).join('');

function encoded(text, encoding) {
  const sink = new ByteArrayOutputStream();
  sink.writeString(text, encoding);
  return sink.toByteArray();
}

const encodings = fc.constantFrom(...Object.values(JsonEncoding));
const texts = fc
  .tuple(fc.string({ unit: 'binary' }), fc.constantFrom(0, 1, 1, 900))
  .map(([text, times]) => `1${text.replaceAll('\0', '').repeat(times)}`);
const sizes = fc.array(fc.oneof(fc.nat(5), fc.nat(20_000)), { minLength: 1 }).map((list) => [...list, 500]);

describe('decode', () => {
  it('detects and records each encoding, with a BOM or without, however the bytes are chunked', async () => {
    await fc.assert(
      fc.asyncProperty(encodings, fc.boolean(), texts, sizes, async (encoding, bom, text, sizes) => {
        const context = new IOContext();
        const bytes = encoded(bom ? `\ufeff${text}` : text, encoding);
        expect(await textOf(context.decode(streamOf(split(bytes, sizes))))).toBe(text);
        expect(context.getEncoding()).toBe(encoding);
      }),
    );
  });

  it.each([
    ['', null, '', 'UTF8'],
    ['efbbbf', null, '', 'UTF8'],
    ['4e2d', 'UTF16_BE', '中', 'UTF16_BE'],
    ['fffe4100', 'UTF16_BE', 'A', 'UTF16_LE'],
  ])('reads %j set to %s as %j in %s', async (hex, set, text, recorded) => {
    const context = new IOContext().withEncoding(set);
    expect([await textOf(context.decode(fromHex(hex))), context.getEncoding()]).toEqual([text, recorded]);
  });

  it('gives a short first message without waiting for more', async () => {
    const live = new ReadableStream({ start: (controller) => controller.enqueue(utf8('{}')) });
    expect((await new IOContext().decode(live).getReader().read()).value).toBe('{}');
  });

  it.each(['41e9', '41c3', '004100', '00000041000000', '000000410000d800'])(
    'fails on the malformed %s',
    async (hex) => {
      await expect(textOf(new IOContext().decode(fromHex(hex)))).rejects.toThrow(CharacterCodingException);
    },
  );

  it('holds the document to maxDocumentLength', async () => {
    const context = new IOContext({ readConstraints: { maxDocumentLength: 4 } });
    expect(await textOf(context.decode(utf8('abcd')))).toBe('abcd');
    await expect(textOf(context.decode(utf8('abcde')))).rejects.toThrow(LimitExceededException);
  });

  it.each([false, true])('with managedResource: %s, cancels the source or only unlocks it', async (managedResource) => {
    const cancel = vi.fn();
    const source = new ReadableStream({ cancel });
    const context = new IOContext({ managedResource });
    const reader = context.decode(source).getReader();
    const pending = reader.read();
    await settle();
    expect(() => context.allocReadIOBuffer()).toThrow(IllegalStateException);
    await reader.cancel('enough');
    expect([(await pending).done, source.locked, cancel.mock.calls.map(([reason]) => reason)]).toEqual([
      true,
      false,
      managedResource ? ['enough'] : [],
    ]);
    expect(context.allocReadIOBuffer()).toHaveLength(8000);
  });

  it('does not touch its buffer once it has been cancelled or the context closed', async () => {
    const recycler = new BufferRecycler();
    const context = new IOContext({ recycler });
    const text = context.decode(utf8('secret'));
    context.close();
    const buffer = new IOContext({ recycler }).allocReadIOBuffer();
    await expect(textOf(text)).rejects.toThrow(IllegalStateException);

    const other = new IOContext({ recycler });
    const reader = other.decode(utf8('secret')).getReader();
    await settle();
    void reader.read();
    void reader.cancel();
    const next = other.allocReadIOBuffer();
    await settle();
    expect([buffer.some(Boolean), next.some(Boolean)]).toEqual([false, false]);
  });
});

describe('encode', () => {
  it('writes each encoding, even when a surrogate pair is split between chunks', async () => {
    await fc.assert(
      fc.asyncProperty(encodings, texts, sizes, async (encoding, text, sizes) => {
        const destination = recorder();
        await streamOf(split(text, sizes)).pipeTo(new IOContext().withEncoding(encoding).encode(destination));
        assertSameBytes(join(destination.chunks), encoded(text, encoding));
      }),
    );
  });

  it.each([
    [false, 'close', 'open'],
    [false, 'abort', 'open'],
    [true, 'close', 'closed'],
    [true, 'abort', 'aborted'],
  ])('with managedResource: %s, a %s leaves the destination %s and unlocked', async (managedResource, end, state) => {
    const context = new IOContext({ managedResource });
    const destination = recorder();
    const stream = context.encode(destination);
    expect(() => context.encode(recorder())).toThrow(IllegalStateException);
    await stream[end]();
    await settle();
    expect([destination.state, destination.writable.locked]).toEqual([state, false]);
    expect(context.allocWriteEncodingBuffer()).toHaveLength(8000);
  });

  it.each([
    [['a\ud83d'], CharacterCodingException],
    [['\ud83d', 'b'], CharacterCodingException],
    [['a\ud83d\ud83d'], CharacterCodingException],
    [[utf8('a')], TypeError],
  ])('fails on bad text %#, and aborts a managed destination', async (chunks, error) => {
    const destination = recorder();
    await expect(streamOf(chunks).pipeTo(new IOContext({ managedResource: true }).encode(destination))).rejects.toThrow(
      error,
    );
    await settle();
    expect([destination.state, destination.writable.locked]).toEqual(['aborted', false]);
  });

  it('writes UTF-8 by default, to a sink as well', async () => {
    const sink = new ByteArrayOutputStream();
    await streamOf(['é']).pipeTo(new IOContext().encode(sink));
    expect(sink.toByteArray()).toEqual(fromHex('c3a9'));
  });
});

describe('the charset option', () => {
  it('is what the error of malformed bytes advises, and setEncoding points to', async () => {
    await expect(textOf(new IOContext().decode(fromHex('436166e9')))).rejects.toThrow(/IOContext's charset option$/);
    expect(() => new IOContext().setEncoding('windows-1252')).toThrow('charset option');
    expect(() => new IOContext({ charset: 'klingon' })).toThrow('klingon');
  });

  it.each([
    ['windows-1252', '436166e9', null],
    ['windows-1252', 'efbbbf436166c3a9', 'UTF8'],
    ['UTF-16LE', '430061006600e900', 'UTF16_LE'],
    ['UTF-16', '00430061006600e9', 'UTF16_BE'],
  ])('%s reads %s, and the encoding is then %s', async (charset, bytes, encoding) => {
    const context = new IOContext({ charset });
    expect(await textOf(context.decode(streamOf(split(fromHex(bytes), 1))))).toBe('Café');
    expect(context.getEncoding()).toBe(encoding);
  });

  it('holds for the document after one with a BOM, until setEncoding', async () => {
    const context = new IOContext({ charset: 'Shift_JIS' });
    expect(await textOf(context.decode(fromHex('efbbbf61')))).toBe('a');
    expect(await textOf(context.decode(fromHex('93fa')))).toBe('日');
    expect(await textOf(context.withEncoding('UTF16_BE').decode(fromHex('93fa')))).toBe('\u93fa');
  });
});

describe.each([true, false])('close(), with managedResource %s,', (managedResource) => {
  it('fails a read that waits', async () => {
    const cancel = vi.fn();
    const source = new ReadableStream({ cancel });
    const context = new IOContext({ managedResource });
    const read = context.decode(source).getReader().read();
    await settle();
    context.close();
    await expect(read).rejects.toThrow(IllegalStateException);
    expect([cancel.mock.calls.length, source.locked]).toEqual([+managedResource, false]);
  });

  it('fails a write that waits, and never closes the destination as if it were whole', async () => {
    let resume;
    const destination = recorder({ write: () => new Promise((resolve) => (resume = resolve)) });
    const context = new IOContext({ managedResource });
    const write = context.encode(destination).getWriter().write('a');
    await settle();
    context.close();
    await expect(write).rejects.toThrow(IllegalStateException);
    resume();
    await settle();
    expect([destination.state, destination.writable.locked]).toEqual([managedResource ? 'aborted' : 'open', false]);
  });
});

it('lets a stream that has given its last text end after close()', async () => {
  const context = new IOContext();
  const reader = context.decode(utf8('1')).getReader();
  expect((await reader.read()).value).toBe('1');
  context.close();
  expect((await reader.read()).done).toBe(true);
});
