import { BufferedInputStream, CharacterCodingException } from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { collect, fromHex, join, settle, split, streamOf, utf8 } from '../support/bytes.js';
import { chunking, encode, linesOf, refilling, tap, UNICODE } from './producers.js';

const over = (bytes, sizes = 1, options = undefined) =>
  new BufferedInputStream(streamOf(refilling(split(bytes, sizes))), options);

function reference(text) {
  const lines = text.split(/\r\n|\r|\n/);
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

// U+0A0D and U+0D0A hold the bytes of CR and LF in UTF-16.
const pieces = ['\n', '\r', '\r\n', 'a', 'word after word ', 'é', '日本', '😀', '\u0a0d\u0d0a', '\ufffd', 'x\ufeff'];
const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 600, size: 'max' }).map((parts) => parts.join(''));
const cleanTexts = texts.map((text) => text.replaceAll('\ufffd', ''));
const asciiTexts = texts.map((text) => text.replace(/[^\n-z]/g, ''));

describe('lines', () => {
  it('are those of the clean text, in any Unicode charset and chunking, with a BOM or a name', async () => {
    const cases = [fc.oneof(texts, cleanTexts, asciiTexts), fc.constantFrom(...UNICODE), fc.boolean(), chunking];
    const property = fc.asyncProperty(...cases, async (text, charset, marked, sizes) => {
      const bytes = encode(marked ? `\ufeff${text}` : text, charset);
      const input = over(bytes, sizes, { charset: marked ? 'Shift_JIS' : charset });
      expect(await linesOf(input)).toEqual(reference(text));
      expect(await input.readLine()).toBeNull();
    });
    await fc.assert(property);
  });

  it('mix with byte reads, mark and reset, whatever the chunking', async () => {
    const steps = fc.array(fc.tuple(fc.constantFrom('lines', 'lines', 'bytes', 'mark', 'reset'), fc.nat(40)));
    const property = fc.asyncProperty(fc.oneof(cleanTexts, asciiTexts), chunking, steps, async (text, sizes, steps) => {
      const bytes = utf8(text);
      const input = over(bytes, sizes, { fatal: false });
      let [at, mark] = [0, 0];
      input.mark(Infinity);
      for (const [kind, count] of steps) {
        if (kind === 'mark') [mark] = [at, input.mark(Infinity)];
        if (kind === 'reset') [at] = [mark, input.reset()];
        if (kind === 'bytes') expect(await input.readNBytes(count % 4)).toEqual(bytes.slice(at, (at += count % 4)));
        for (let i = 0; kind === 'lines' && i < count; i++) {
          let end = at;
          while (end < bytes.length && bytes[end] !== 10 && bytes[end] !== 13) end++;
          const line = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.slice(at, end));
          expect(await input.readLine()).toBe(at < bytes.length ? line : null);
          at = end + (bytes[end] === 13 && bytes[end + 1] === 10 ? 2 : 1);
        }
      }
      expect(await input.readAllBytes()).toEqual(bytes.slice(at));
    });
    await fc.assert(property);
  });

  it.each([
    ['windows-1252', '80e90d0a41', ['€é', 'A']],
    ['ISO-8859-1', '80e90a', ['\x80é']],
    ['Shift_JIS', '93fa967b0d8cea', ['日本', '語']],
    ['ISO-2022-JP', '1b2442467c1b28420d0a1b24424b5c1b2842', ['日', '本']],
    ['UTF-16', '0041000a0042', ['A', 'B']],
    [undefined, 'efbbbf', []],
    [undefined, 'fffe', []],
  ])('in %s: %s', async (charset, bytes, lines) => {
    expect(await linesOf(over(fromHex(bytes), 1, { charset }))).toEqual(lines);
  });

  it('drop the BOM again after a reset', async () => {
    const input = over(encode('\ufeffa\r\nb', 'utf-16le'));
    input.mark(99);
    await input.readLine();
    input.reset();
    expect(await linesOf(input)).toEqual(['a', 'b']);
  });

  it.each(['\n', '\r', 'a\r'])('come as soon as their end does: %j', async (text) => {
    const producer = tap();
    producer.send(text);
    expect(await new BufferedInputStream(producer.stream).readLine()).toBe(text.slice(0, -1));
  });

  it.each([
    ['read', async (input) => [await input.read()]],
    ['peek', (input) => input.peek(1)],
    ['readAllBytes', (input) => input.readAllBytes()],
    ['.readable', (input) => collect(input.readable)],
    ['reset', async (input) => (input.mark(1), await input.read(), input.reset(), input.readAllBytes())],
  ])('leave no LF behind for %s', async (_, read) => {
    for (const charset of UNICODE) {
      const input = over(join([encode('a\r\n', charset), [10]]), 1, { charset });
      await input.readLine();
      expect([...(await read(input))]).toEqual([10]);
    }
  });

  it('leave the stream open when a loop ends early, and take a signal', async () => {
    const producer = tap();
    const input = new BufferedInputStream(producer.stream);
    producer.send('a\nb');
    for await (const line of input.lines()) if (line === 'a') break;
    const controller = new AbortController();
    const next = input.lines(controller).next();
    await settle();
    controller.abort('stop');
    await expect(next).rejects.toBe('stop');
    producer.send('c\n');
    expect(await input.readLine()).toBe('bc');
  });
});

describe('bad text', () => {
  it.each([
    ['windows-1252 as UTF-8', '636166e90a', undefined, 'caf\ufffd'],
    ['a character cut off by the end', '61e697', undefined, 'a\ufffd'],
    ['half a UTF-16 unit', 'fffe610062', undefined, 'a\ufffd'],
    ['Shift_JIS cut off by a line end', '41930a', 'Shift_JIS', 'A\ufffd'],
    ['UTF-16LE without a BOM', '61000a00', undefined, 'a\0'],
    ['UTF-16BE without a BOM', '0061000a', 'windows-1252', '\0a\0'],
  ])('%s names the charset option and stays unread, or is replaced', async (_, hex, charset, replaced) => {
    const input = over(fromHex(hex), 1, { charset });
    await expect(input.readLine()).rejects.toThrow(CharacterCodingException);
    await expect(input.readLine()).rejects.toThrow('charset option');
    expect(await input.readAllBytes()).toEqual(fromHex(hex));
    expect(await over(fromHex(hex), 1, { charset, fatal: false }).readLine()).toBe(replaced);
  });

  it('fails at its own line, after all the good ones', async () => {
    const input = over(join([utf8('a good line\n'.repeat(500)), [0xff, 10], utf8('more\n')]), 9999);
    for (let i = 0; i < 500; i++) expect(await input.readLine()).toBe('a good line');
    await expect(input.readLine()).rejects.toThrow(CharacterCodingException);
    await input.skip(2);
    expect(await input.readLine()).toBe('more');
  });

  it('is not seen in binary data before a line', async () => {
    const input = over(join([[0, 0, 0, 1], utf8('a\n')]));
    expect([await input.readInt(), await input.readLine()]).toEqual([1, 'a']);
  });

  it('over maxLineLength is refused without waiting for its end', async () => {
    const producer = tap();
    const input = new BufferedInputStream(producer.stream, { maxLineLength: 4 });
    producer.send('abcd\r\nabcde');
    expect(await input.readLine()).toBe('abcd');
    await expect(input.readLine()).rejects.toMatchObject({ name: 'LimitExceededException', limit: 4 });
    expect(input.available()).toBe(5);
  });

  it('over maxLineLength is refused among short lines too', async () => {
    const input = over(utf8(`${'short\n'.repeat(500)}${'x'.repeat(301)}\nshort\n`), 9999, { maxLineLength: 300 });
    await expect(linesOf(input)).rejects.toMatchObject({ limit: 300 });
    expect(input.available()).toBe(308);
  });
});
