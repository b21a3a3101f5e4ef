import { CharacterCodingException, UnsupportedEncodingException } from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { assertSameBytes, detach, fromHex, hex, pattern, settle, split, streamOf } from '../support/bytes.js';

/** What every sink promises. `create()` gives `[sink, content]`, where `content()` tells what has arrived. */
export function sinkContract(create) {
  it('takes a byte, a range, and bytes in every form', () => {
    const [sink, content] = create();
    const memory = Uint8Array.of(1, 2, 3, 4, 5, 6).buffer;
    sink.write(0x1ff);
    sink.write(-2);
    sink.write(new Uint8Array(memory), 1, 2);
    sink.write(new Uint8Array(memory), 5);
    sink.write(new Uint16Array(memory, 2, 2), 1, 2);
    sink.write(new DataView(memory, 4));
    sink.write(memory);
    sink.write([-1, 200]);
    sink.write(new Uint8Array(0));
    expect(hex(content())).toBe('fffe' + '0203' + '06' + '0405' + '0506' + '010203040506' + 'ffc8');
  });

  it('lets the writer reuse its array at once', () => {
    const [sink, content] = create();
    const bytes = pattern(5000);
    sink.write(bytes);
    bytes.fill(0);
    assertSameBytes(content(), pattern(5000));
  });

  const gone = new Uint8Array(4);
  detach(gone);
  it.each([
    ['nothing', TypeError, (sink) => sink.write()],
    ['null', TypeError, (sink) => sink.write(null, 0, 0)],
    ['a string', TypeError, (sink) => sink.write('1')],
    ['a bigint', TypeError, (sink) => sink.write(1n)],
    ['a byte with a range', TypeError, (sink) => sink.write(1, 0, 1)],
    ['a detached array', TypeError, (sink) => sink.write(gone)],
    ['an array of strings', TypeError, (sink) => sink.write([1, '2'])],
    ['an array with no byte in it', RangeError, (sink) => sink.write([1, 256])],
    ['NaN', RangeError, (sink) => sink.write(NaN)],
    ['half a byte', RangeError, (sink) => sink.write(1.5)],
    ['a negative offset', RangeError, (sink) => sink.write(new Uint8Array(4), -1, 1)],
    ['a negative length', RangeError, (sink) => sink.write(new Uint8Array(4), 1, -1)],
    ['a range past the end', RangeError, (sink) => sink.write(new Uint8Array(4), 2, 3)],
    ['a fractional offset', RangeError, (sink) => sink.write(new Uint8Array(4), 0.5, 1)],
    ['a length of NaN', RangeError, (sink) => sink.write(new Uint8Array(4), 0, NaN)],
    ['a length that is a string', TypeError, (sink) => sink.write(new Uint8Array(4), 0, '1')],
    ['text that is no string', TypeError, (sink) => sink.writeString(5)],
    ['an unknown charset', UnsupportedEncodingException, (sink) => sink.writeString('a', 'UTF-9')],
    ['a charset that is only read', UnsupportedEncodingException, (sink) => sink.writeString('a', 'Shift_JIS')],
    ['an unmappable character', CharacterCodingException, (sink) => sink.writeString('a€', 'ISO-8859-1')],
    ['a character outside ASCII', CharacterCodingException, (sink) => sink.writeString('aé', 'US-ASCII')],
    ['a lone surrogate', CharacterCodingException, (sink) => sink.writeString('a\ud800')],
  ])('refuses %s and changes nothing', (_, error, call) => {
    const [sink, content] = create();
    sink.write(7);
    expect(() => call(sink)).toThrow(error);
    expect(hex(content())).toBe('07');
  });

  it.each([
    [undefined, 'aé😀', '61 c3a9 f09f9880'],
    ['UTF-16', 'aé😀', 'feff 0061 00e9 d83dde00'],
    ['UTF-16BE', 'aé😀', '0061 00e9 d83dde00'],
    ['UTF-16LE', 'aé😀', '6100 e900 3dd800de'],
    ['UnicodeLittle', 'aé', 'fffe 6100 e900'],
    ['UTF-32', 'a😀', '00000061 0001f600'],
    ['UTF-32LE', 'a😀', '61000000 00f60100'],
    ['latin1', 'a\x80é', '61 80 e9'],
    ['US-ASCII', 'a~', '61 7e'],
  ])('writes text in %s, the same whole or in pieces', (charset, text, expected) => {
    for (const pieces of [[text], ['', ...text]]) {
      const [sink, content] = create();
      for (const piece of pieces) sink.writeString(piece, charset);
      expect(content()).toEqual(fromHex(expected));
    }
  });

  it('refuses to be a body itself', () => {
    expect(() => new Response(create()[0])).toThrow(/\.readable, toBlob\(\)/);
  });

  it('collects the same bytes however a stream is chunked', async () => {
    const sizes = fc.array(fc.nat(700), { minLength: 1 });
    const property = fc.asyncProperty(fc.nat(3000), sizes, fc.boolean(), async (length, sizes, piped) => {
      const [sink, content] = create();
      const stream = streamOf(split(pattern(length), sizes));
      if (piped) await stream.pipeTo(sink.writable);
      else expect(await sink.readFrom(stream)).toBe(length);
      assertSameBytes(content(), pattern(length));
    });
    await fc.assert(property, { numRuns: 25 });
  });

  describe('.writable', () => {
    it("is the runtime's own class, and lets the writer reuse a chunk once it is written", async () => {
      const [sink, content] = create();
      expect(Object.getPrototypeOf(sink.writable)).toBe(WritableStream.prototype);
      expect(sink.writable).toBe(sink.writable);
      const writer = sink.writable.getWriter();
      const chunk = new Uint8Array(2);
      for (const byte of [1, 2]) await writer.write(chunk.fill(byte));
      expect(hex(content())).toBe('01010202');
    });

    it('closes the sink when it is closed, and is then a new stream', async () => {
      const [sink] = create();
      const close = vi.spyOn(sink, 'close');
      const first = sink.writable;
      await first.close();
      expect(close).toHaveBeenCalledOnce();
      expect(sink.writable).not.toBe(first);
    });

    it('keeps what was written when it is aborted, and is then a new stream', async () => {
      const [sink, content] = create();
      const writer = sink.writable.getWriter();
      await writer.write(Uint8Array.of(1));
      await writer.abort('enough');
      await sink.writable.getWriter().write(Uint8Array.of(2));
      expect(hex(content())).toBe('0102');
    });

    it.each([
      ['a string', 'text', /writeString/],
      ['a number', 65, /must be a typed array/],
      ['a detached array', gone, /detached/],
    ])('fails on %s, and is then a new stream', async (_, chunk, message) => {
      const [sink, content] = create();
      const error = await sink.writable
        .getWriter()
        .write(chunk)
        .catch((thrown) => thrown);
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toMatch(message);
      await settle();
      await sink.writable.getWriter().write(Uint8Array.of(2));
      expect(hex(content())).toBe('02');
    });
  });
}
