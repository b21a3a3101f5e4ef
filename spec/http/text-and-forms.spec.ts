import { CharacterCodingException, UnsupportedEncodingException } from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chunking, encode, linesOf, tap, UNICODE } from '../live/producers.js';
import { fromHex, utf8 } from '../support/bytes.js';
import { FORM, wrap } from './messages.js';

describe('text', () => {
  it.each([
    [undefined, 'UTF-8'],
    ['text/plain', 'UTF-8'],
    ['text/plain;CHARSET=Shift_JIS', 'Shift_JIS'],
    ['text/plain; charset="ISO-8859-1"; charset=utf-8', 'ISO-8859-1'],
    ['text/plain; note="a;charset=koi8-r\\""; charset = latin1 ', 'latin1'],
    ["text/plain; charset='latin1'", 'latin1'],
    ['text; charset=latin1', 'latin1'],
    ['text/plain; xcharset=latin1; charset=', 'UTF-8'],
  ])('of type %s is in %s', (type, charset) => {
    expect(wrap('', { type }).getCharacterEncoding()).toBe(charset);
  });

  it.each([
    ['windows-1252', '2280e922', '€é'],
    ['ISO-8859-1', '2280e922', '\x80é'],
    ['Shift_JIS', '2293fa967b22', '日本'],
    ['UTF-16', '002200e90022', 'é'],
  ])('honours a declared %s', async (charset, hex, value) => {
    const wrapper = wrap(fromHex(hex), { sizes: 1, type: `application/json; charset=${charset}` });
    const texts = [await wrapper.text(), wrapper.getContentAsString(), await wrapper.getReader().readLine()];
    expect([await wrapper.json(), ...texts]).toEqual([value, ...Array(3).fill(`"${value}"`)]);
  });

  it.each(UNICODE)('lets a %s BOM win over the declared charset', async (charset) => {
    const wrapper = wrap(encode('\ufeff["é😀",\r\n1]', charset), { type: 'text/plain; charset=latin1' });
    expect(await wrapper.json()).toEqual(['é😀', 1]);
    expect(await linesOf(wrapper.getReader())).toEqual(['["é😀",', '1]']);
  });

  it('is in the charset of the option where none is declared', async () => {
    const [bytes, options] = [fromHex('613dc4e0'), { charset: 'windows-1251' }];
    const wrapper = wrap(bytes, { type: FORM, options });
    const texts = [await wrapper.text(), wrapper.getContentAsString(), await wrapper.getReader().readLine()];
    expect([...texts, await wrapper.getParameter('a')]).toEqual(['a=Да', 'a=Да', 'a=Да', 'Да']);
    expect(await wrap(bytes, { type: 'text/plain; charset=latin1', options }).text()).toBe('a=Äà');
    expect(await wrap('é', { type: 'a/b; charset=utf-8', options }).getInputStream().readLine()).toBe('é');
    expect(() => wrap('', { options: { charset: 'klingon' } })).toThrow(UnsupportedEncodingException);
  });

  it('keeps the BOM in getContentAsString()', async () => {
    const wrapper = wrap('\ufeffa');
    expect([await wrapper.text(), wrapper.getContentAsString()]).toEqual(['a', '\ufeffa']);
  });

  it('replaces malformed input as fetch does, unless it is fatal', async () => {
    const [bytes, options] = [fromHex('613de9'), { fatal: true }];
    expect(await wrap(bytes).text()).toBe('a=\ufffd');
    await expect(wrap(bytes).getReader().readLine()).rejects.toThrow(CharacterCodingException);
    await expect(wrap(bytes, { options }).text()).rejects.toThrow(CharacterCodingException);
    await expect(wrap(encode('ab', 'utf-16le'), { options }).text()).rejects.toThrow('UTF-16');
    await expect(wrap(bytes, { options, type: FORM }).getParameter('a')).rejects.toThrow(CharacterCodingException);
  });

  it('in an unknown charset is refused by name, and its bytes are still there', async () => {
    const wrapper = wrap('a', { type: 'text/plain; charset=klingon' });
    await expect(wrapper.text()).rejects.toThrow(UnsupportedEncodingException);
    expect(() => wrapper.getReader()).toThrow('klingon');
    expect(await wrapper.bytes()).toEqual(utf8('a'));
  });
});

describe('parameters', () => {
  it('are those of the query, then of the form, and the cache keeps the bytes as sent', async () => {
    const wrapper = wrap('b=x+y&a=%33&__proto__&c=1=2', { type: FORM, url: 'http://localhost/?a=1&a=2' });
    expect([await wrapper.getParameter('a'), await wrapper.getParameter('z')]).toEqual(['1', null]);
    expect(await wrapper.getParameterValues('z')).toBeNull();
    (await wrapper.getParameterValues('a')).pop();
    (await wrapper.getParameterMap()).get('a').pop();
    expect(await wrapper.getParameterValues('a')).toEqual(['1', '2', '3']);
    expect(await wrapper.getParameterNames()).toEqual(['a', 'b', '__proto__', 'c']);
    expect(wrapper.getContentAsString()).toBe('b=x+y&a=%33&__proto__&c=1=2');
    await expect(wrapper.getParameter(null)).rejects.toThrow(TypeError);
  });

  it.each([{ type: FORM, method: 'PUT' }, { type: 'text/plain' }])('leave the body of %o unread', async (init) => {
    const wrapper = wrap('a=1', init);
    expect([await wrapper.getParameterNames(), wrapper.request.bodyUsed]).toEqual([[], false]);
  });

  it.each([
    ['windows-1252', utf8('a=%80%e9'), '€é'],
    ['windows-1252', fromHex('613d80e9'), '€é'],
    ['Shift_JIS', utf8('a=%83A%95%5C'), 'ア表'],
    ['ISO-2022-JP', utf8('b=%1B%24BF%7C%1B%28B&a=%1B%24BK%5C%1B%28B'), '本'],
    ['UTF-16', utf8('a=x%FE%FF%00%E9+y'), 'xé y'],
    ['UTF-16LE', encode('a=é%C3%A9', 'utf-16le'), 'éé'],
    ['latin1', utf8('\ufeffa=%C3%A9'), 'é'],
    ['latin1', encode('\ufeffa=é', 'utf-16be'), 'é'],
  ])('and formData() honour %s and a BOM: case %#', async (charset, bytes, value) => {
    const wrapper = wrap(bytes, { type: `${FORM}; charset=${charset}` });
    expect([await wrapper.getParameter('a'), (await wrapper.formData()).get('a')]).toEqual([value, value]);
  });

  it('agree with URLSearchParams, on damaged forms too', async () => {
    const piece = fc.constantFrom(...'a b = & + % %2 %26 %3d %2B %zz %C3%A9 %00 ;'.split(' '));
    const property = fc.asyncProperty(fc.array(piece, { size: 'medium' }), chunking, async (pieces, sizes) => {
      // Chromium reads malformed UTF-8 in its own way, so these escapes are kept well-formed.
      const text = pieces.join('').replace(/%[ab]{2}|%[ab]2/g, '');
      const form = await wrap(text, { sizes, type: FORM }).formData();
      expect([...form]).toEqual([...new URLSearchParams(text)]);
    });
    await fc.assert(property);
  });

  it('are those of a form whose type comes second', async () => {
    expect(await wrap('a=1', { type: `text/plain, ${FORM}` }).getParameter('a')).toBe('1');
  });

  it('and formData() refuse more than maxFields', async () => {
    const withLimit = (maxFields) => wrap('a&&a=1&b', { type: FORM, options: { maxFields } });
    expect(await withLimit(3).getParameterNames()).toEqual(['a', 'b']);
    for (const read of ['getParameterMap', 'formData']) {
      await expect(withLimit(2)[read]()).rejects.toMatchObject({ name: 'LimitExceededException', limit: 2 });
    }
    const many = wrap('a&'.repeat(100_001), { type: FORM, sizes: 99_999 });
    await expect(many.getParameter('a')).rejects.toThrow('maxFields of 100000');
  });

  it('refuse a form over maxFormSize without waiting for its end, and spoil nothing', async () => {
    const producer = tap();
    const wrapper = wrap(producer.stream, { type: FORM, options: { maxFormSize: 3 } });
    producer.send('a=12');
    await expect(wrapper.getParameter('a')).rejects.toMatchObject({ name: 'LimitExceededException', limit: 3 });
    producer.end();
    expect(await wrapper.text()).toBe('a=12');
  });
});

it('formData() refuses another type before it reads anything', async () => {
  const wrapper = wrap('{}', { type: 'application/json' });
  await expect(wrapper.formData()).rejects.toThrow('"application/json" is not a form');
  expect(wrapper.request.bodyUsed).toBe(false);
});

it.each([
  ['text/plain, text/html', 'text/html', 'UTF-8'],
  ['text/plain;charset=gbk, text/html', 'text/html', 'UTF-8'],
  ['text/html;charset=gbk, text/html;x=",text/plain"', 'text/html;x=",text/plain";charset=gbk', 'gbk'],
  ['text/html;charset=gbk, text/html;charset=koi8-r', 'text/html;charset=koi8-r', 'koi8-r'],
  ['text/html;charset=gbk, x/x, text/html', 'text/html', 'UTF-8'],
  ['text/html;charset=gbk, */*, nonsense,', 'text/html;charset=gbk', 'gbk'],
])('of the types %s, the one counts that Fetch extracts', async (type, expected, charset) => {
  const wrapper = wrap('', { type });
  expect([(await wrapper.blob()).type, wrapper.getCharacterEncoding()]).toEqual([expected, charset]);
});

it('a damaged Content-Type and any bytes give a result or a named error', async () => {
  const piece = fc.constantFrom(';', ';charset=', '=', '"', '\\', ' ', ',', 'utf-16', 'utf-32', 'sjis', 'é', 'x');
  const property = fc.asyncProperty(fc.array(piece), fc.uint8Array(), async (pieces, bytes) => {
    const wrapper = wrap(bytes, { type: FORM + pieces.join(''), options: { fatal: true } });
    for (const { reason } of await Promise.allSettled([wrapper.text(), wrapper.getParameterMap()])) {
      expect([undefined, 'UnsupportedEncodingException', 'CharacterCodingException']).toContain(reason?.name);
    }
    expect(await wrapper.bytes()).toEqual(bytes);
  });
  await fc.assert(property, { numRuns: 300 });
});
