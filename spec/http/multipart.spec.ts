import { CharacterCodingException } from 'bytewell';
import { ContentCachingRequestWrapper } from 'bytewell/http';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hex, join } from '../support/bytes.js';
import { bytesOf, wrap } from './messages.js';

const TYPE = 'multipart/form-data; boundary=b';
const latin1 = (text) => Uint8Array.from(text, (character: string) => character.charCodeAt(0));
const part = (parameters, content, headers = '') =>
  `--b\r\nContent-Disposition: form-data; ${parameters}\r\n${headers}\r\n${content}\r\n`;
const read = (parts, type = TYPE, options = undefined) =>
  wrap(latin1(`${parts}--b--\r\n`), { type, options }).formData();

const described = (form) =>
  Promise.all(
    Array.from(form, async ([name, value]) =>
      typeof value === 'string' ? [name, value] : [name, value.name, value.type, hex(await bytesOf(value))],
    ),
  );

const name = fc.array(fc.constantFrom(...'a é 日 " ; = % \r\n'.split(' '), ' ')).map((pieces) => pieces.join(''));
const text = fc.array(fc.constantFrom('a', 'é', '\r\n', '--', '\r\n\r\n')).map((pieces) => pieces.join(''));
const file = fc.tuple(fc.uint8Array(), name, fc.constantFrom('text/csv', 'image/png'));
const fields = fc.array(fc.tuple(name, fc.oneof(text, file)), { minLength: 1 });

function formOf(fields) {
  const form = new FormData();
  for (const [name, value] of fields) {
    form.append(name, typeof value === 'string' ? value : new File([value[0]], `f${value[1]}`, { type: value[2] }));
  }
  return form;
}

it('reads back the form that the runtime wrote, any number of times', async () => {
  const property = fc.asyncProperty(fields.map(formOf), async (body) => {
    const wrapper = new ContentCachingRequestWrapper(new Request('http://localhost/', { method: 'POST', body }));
    for (let i = 0; i < 2; i++) expect(await described(await wrapper.formData())).toEqual(await described(body));
  });
  await fc.assert(property, { numRuns: 25 });
});

it("reads text, names and file names in the part's charset, or the declared one, or the option's", async () => {
  const parts =
    part('name="\xc4"', '\xc4\xe0') +
    part('name="k"', '\xe4\xc1', 'Content-Type: text/plain; charset=koi8-r\r\n') +
    part('name="f"; filename="\xc4\xe0.txt"', '\xc4\xe0');
  const expected = [
    ['Д', 'Да'],
    ['k', 'Да'],
    ['f', 'Да.txt', 'text/plain', 'c4e0'],
  ];
  expect(await described(await read(parts, `${TYPE}; charset=windows-1251`, { fatal: true }))).toEqual(expected);
  expect(await described(await read(parts, TYPE, { charset: 'windows-1251' }))).toEqual(expected);
  expect([...(await read(part('name="\xc3\xa9"', '\x04\x14'), `${TYPE}; charset=utf-16be`))]).toEqual([['é', 'Д']]);
});

it('replaces malformed text, unless it is fatal', async () => {
  expect((await read(part('name="a"', '\xc4\xe0'))).get('a')).toBe('\ufffd\ufffd');
  for (const parts of [part('name="a"', '\xc4\xe0'), part('name="\xc4"', '')]) {
    await expect(read(parts, TYPE, { fatal: true })).rejects.toThrow(CharacterCodingException);
  }
});

it.each([
  ['no fields', '', []],
  [
    'a preamble, and padding after a boundary',
    `Hello\r\n${part('name="a"', '1').replace('--b', '--b \t')}`,
    [['a', '1']],
  ],
  ['a bare name, in capitals', part('NAME=a ', '1').replace('Content-D', 'content-d'), [['a', '1']]],
  ['an escaped quote', part('name="a\\"b"', '1'), [['a"b', '1']]],
  ['a part without its empty line', '--b\r\nContent-Disposition: form-data; name="a"\r\n', [['a', '']]],
  ['base64', part('name="a"', 'w6\r\nk=', 'Content-Transfer-Encoding: base64\r\n'), [['a', 'é']]],
  ['a file that was not chosen', part('name="a"; filename=""', ''), [['a', '', 'text/plain', '']]],
  ['a Windows path', part('filename="C:\\a\\"; name="a"', ''), [['a', 'C:\\a\\', 'text/plain', '']]],
  ['filename* without a charset', part('name=a; filename*=e', ''), [['a', 'e', 'text/plain', '']]],
  ['filename*', part("name=a; filename=e; filename*=utf-8''%C3%A9", ''), [['a', 'é', 'text/plain', '']]],
])('reads %s', async (_, parts, expected) => {
  expect(await described(await read(parts))).toEqual(expected);
});

it.each([
  ['no boundary in', part('name="a"', '1'), 'multipart/form-data'],
  ['no closing boundary', part('name="a"', '1'), 'multipart/form-data; boundary=other'],
  ['no closing boundary', part('name="a"', '1').trimEnd(), TYPE],
  ['without a name', part('filename="a"', '1'), TYPE],
  ['not base64', part('name="a"', '*', 'Content-Transfer-Encoding: base64\r\n'), TYPE],
])('names the fault: %s', async (fault, parts, type) => {
  await expect(read(parts, type)).rejects.toMatchObject({ name: 'TypeError', message: expect.stringContaining(fault) });
});

it('counts files and text against maxFields', async () => {
  const parts = part('name="a"', '1') + part('name="a"; filename="f"', '2');
  expect((await read(parts, TYPE, { maxFields: 2 })).getAll('a')).toHaveLength(2);
  await expect(read(parts, TYPE, { maxFields: 1 })).rejects.toMatchObject({ name: 'LimitExceededException', limit: 1 });
});

it('gives a result or a TypeError for a damaged body', async () => {
  const bytes = latin1(`${part('name="title"', 'caf\xc3\xa9')}${part('name="f"; filename="a.bin"', '\0\r\n')}--b--`);
  const damage = [fc.nat(bytes.length), fc.nat(bytes.length), fc.uint8Array()];
  const property = fc.asyncProperty(...damage, async (at, count, inserted) => {
    const damaged = join([bytes.subarray(0, at), inserted, bytes.subarray(at + count)]);
    const outcome = await wrap(damaged, { sizes: 99, type: TYPE })
      .formData()
      .catch((error) => error);
    expect([FormData, TypeError]).toContain(outcome.constructor);
  });
  await fc.assert(property);
});
