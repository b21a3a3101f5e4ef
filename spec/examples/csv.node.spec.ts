import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ByteArrayOutputStream, CharacterCodingException, LimitExceededException } from 'bytewell';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseCsv } from '../../examples/csv/parse-csv.js';
import { withoutTitles } from '../../examples/csv/titles.js';
import { fromHex, split, streamOf, utf8 } from '../support/bytes.js';
import { runScript, scratchFolder } from '../support/run.js';

const folder = scratchFolder();

async function parse(source, options) {
  const records = [];
  for await (const record of parseCsv(source, options)) records.push(record);
  return records;
}

it('prints the records of a fetched file', async () => {
  const { code, stdout } = await runScript('examples/csv/main.ts');
  expect([
    code,
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ]).toEqual([
    0,
    [
      ['part', 'note', 'price'],
      ['TMP102', '±0.5 °C, 12 bits', '1.90'],
      ['24C32', 'the "small" one', '0.35'],
    ],
  ]);
});

it('reads any table back, whatever its encoding, line ends and chunks', async () => {
  const field = fc.string({ unit: fc.constantFrom(...'a ,"\r\né😀') });
  const table = fc.array(fc.array(field, { minLength: 1 }));
  const charsets = fc.constantFrom('UTF-8', 'UTF-16LE', 'UTF-16BE', 'UTF-32LE');
  const ends = fc.constantFrom('\n', '\r\n', '\r');
  await fc.assert(
    fc.asyncProperty(table, charsets, ends, fc.array(fc.nat(9)), async (records, charset, end, sizes) => {
      const quote = (text) => (/^[^,"\r\n]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
      const sink = new ByteArrayOutputStream();
      sink.writeString(`\ufeff${records.map((record) => record.map(quote).join()).join(end)}`, charset);
      expect(await parse(streamOf(split(sink.toByteArray(), sizes)))).toEqual(records);
    }),
  );
});

it.each([';', '\t'])('finds the delimiter %j on which the lines agree', async (delimiter) => {
  expect(await parse(utf8(`"a,b"${delimiter}c\n1,5${delimiter}2`))).toEqual([
    ['a,b', 'c'],
    ['1,5', '2'],
  ]);
});

it('names what is wrong with a bad file', async () => {
  const options = {
    contentReference: 'x.csv',
    errorReport: { maxErrorTokenLength: 2 },
    readConstraints: { maxStringLength: 5 },
  };
  await expect(parse(utf8('a\n"open'), options)).rejects.toThrow('x.csv, record 2: no closing quote for "op…"');
  await expect(parse(utf8('"a"|"b"'), options)).rejects.toThrow('the delimiter "," must follow');
  await expect(parse(utf8('toolong'), options)).rejects.toThrow(LimitExceededException);
  await expect(parse(fromHex('636166e9'), options)).rejects.toThrow(CharacterCodingException);
});

it.each([
  ['a line that names the delimiter', 'sep=;\r\nAnna;12,5\r\n', []],
  ['a title', 'Scores\nAnna;12,5\n', [['Scores']]],
  ['a title with a comma', 'Scores, May\nname;score\nAnna;12,5\n', [['Scores, May'], ['name', 'score']]],
])('splits at the semicolon under %s', async (_, text, above) => {
  expect(await parse(streamOf(split(utf8(text), 3)))).toEqual([...above, ['Anna', '12,5']]);
});

it('splits at the comma where only some lines have a semicolon', async () => {
  expect((await parse(utf8('name,tags\nAnna,a;b\n')))[1]).toEqual(['Anna', 'a;b']);
});

it('reads a file from Excel once its charset is named, and says that it skipped the title', async () => {
  const path = join(folder, 'excel.csv');
  writeFileSync(path, 'Menu;\r\n ;\r\nCaf\xe9;2,5 \x80\r\n', 'latin1');
  const refused = await runScript('examples/csv/main.ts', path);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('--charset windows-1252') });
  expect(await runScript('examples/csv/main.ts', path, '--charset', 'windows-1252')).toEqual({
    code: 0,
    stdout: '["Café","2,5 €"]\n',
    stderr: 'Skipped the title: Menu\n',
  });
});

it.each([2, 9])('takes none of a list of %i for a title', async (length) => {
  const [list, kept] = [Array.from({ length }, (_, i) => [`item ${i}`]), []];
  for await (const record of withoutTitles(list, () => {})) kept.push(record);
  expect(kept).toEqual(list);
});
