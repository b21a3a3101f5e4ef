import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadImage } from '../../lib/workbench/page/bus/image.js';
import { formatIntelHex } from '../../lib/workbench/page/text/intel-hex.js';
import { pattern } from '../support/bytes.js';
import { scratchFolder } from '../support/run.js';

const RECORDS = ':02001000DEAD63\r\n:00000001FF\r\n';
const load = (content, { name = 'image', offset = 16, size = 128 } = {}) =>
  loadImage(new File([content], name), () => offset, size);
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a file to program', () => {
  it.each([
    ['as it is', RECORDS],
    ['behind a BOM', `\ufeff${RECORDS}`],
    ['in UTF-16', utf16(`\ufeff${RECORDS}`)],
    ['in UTF-16 with no BOM', utf16(RECORDS)],
    ['in UTF-16BE', utf16(`\ufeff${RECORDS}`).swap16()],
    ['in lower case, with bare CRs and Ctrl-Z', `${RECORDS.toLowerCase().replaceAll('\n', '')}\x1a`],
    ['with comments and blank lines', Buffer.from(`; r\xe9glages\n\n ${RECORDS}\n# end`, 'latin1')],
    [
      'out of order, with a repeat and a start address',
      ':01001100AD41\n:02001000DEAD63\n:0400000500000000F7\n:00000001FF',
    ],
    ['with a comment as in C', `// settings\n${RECORDS}`],
    ['from a segment base', ':020000020001FB\n:02000000DEAD73\n:00000001FF'],
  ])('is Intel HEX %s', async (_, content) => {
    const segments = [{ offset: 0x10, bytes: Uint8Array.of(0xde, 0xad) }];
    expect(await load(content, { offset: 99 })).toEqual({ name: 'image', segments, length: 2, placed: true });
  });

  it.each([
    ['S-records', 'S1050000DEAD6F\n', 'holds S-records'],
    ['behind a title', `Settings\n${RECORDS}`, 'Line 1 is not a record of Intel HEX'],
    ['empty', '', 'is empty'],
    ['too long', new Uint8Array(113), 'has 113 bytes, and this model has room for 112 bytes from offset 0x10'],
    ['far too long', RECORDS.repeat(400), 'far too long'],
    ['changed', RECORDS.replace('AD', 'AE'), 'image: Line 1 fails its checksum'],
    ['short of a byte', RECORDS.replace('AD', ''), 'Line 1 has 1 bytes, and says 2'],
    ['cut short', ':02001000DEAD63\n', 'no end record'],
    ['two files', RECORDS + RECORDS, 'Line 3 comes after the end record'],
    ['of two minds', `:01001000FFF0\n${RECORDS}`, 'Line 2 gives 0x0010 a second value'],
    ['past the end', ':02007F00DEADF4\n:00000001FF', 'Line 1 has a byte for 0x0080, and this model ends at 0x007F'],
    ['for a microcontroller', `:020000040800F2\n${RECORDS}`, 'has a byte for 0x8000010'],
    ['of an unknown type', ':00000006FA', 'unknown type 06'],
    ['without its base', ':00000004FC', 'no address of two bytes'],
    ['without data', ':00000001FF', 'holds no data'],
  ])('is refused if it is %s', async (_, content, message) => {
    await expect(load(content)).rejects.toThrow(message);
  });

  it('is not taken for binary if only its name says Intel HEX', async () => {
    await expect(load('DE AD BE EF', { name: 'A.HEX' })).rejects.toThrow('Line 1 is not a record of Intel HEX');
  });

  it('is taken byte for byte otherwise', async () => {
    const { segments } = await load(':) \r\n', { offset: 123 });
    expect(segments).toEqual([{ offset: 123, bytes: Uint8Array.of(0x3a, 0x29, 0x20, 0x0d, 0x0a) }]);
  });
});

describe.skipIf(spawnSync('objcopy').error && !process.env.REQUIRE_TOOLS)("Intel HEX beside GNU's objcopy", () => {
  const folder = scratchFolder();
  const memory = Buffer.from(pattern(140_000));
  const convert = (content, from, to) => {
    writeFileSync(join(folder, 'in'), content);
    execFileSync('objcopy', ['-I', from, '-O', to, 'in', 'out'], { cwd: folder });
    return readFileSync(join(folder, 'out'));
  };

  it('is read from it and by it, past 64 KiB', async () => {
    const { segments } = await load(convert(memory, 'binary', 'ihex'), { size: 1 << 18 });
    expect(segments.map(({ offset, bytes }) => [offset, memory.equals(bytes)])).toEqual([[0, true]]);
    expect(memory.equals(convert(formatIntelHex(memory), 'ihex', 'binary'))).toBe(true);
  });
});
