import { prose } from '../../resource/support/samples.js';
import { zipOf } from '../../resource/support/zip-writer.js';
import { fromHex, pattern } from '../../support/bytes.js';

export const LONG_TEXT = prose(600_000);
export const NOISE = pattern(400_000);

export const siteZip = () =>
  zipOf([
    { name: 'index.html', content: '<h1>Home</h1>' },
    { name: 'long.txt', content: LONG_TEXT },
    { name: 'noise.bin', content: NOISE, method: 0 },
    { name: 'damaged.bin', content: NOISE, method: 0, crc: 1 },
    // "Мир" in code page 866, holding a BOM and "é", CRLF, "€" in UTF-16.
    { name: fromHex('8c a8 e0'), content: fromHex('fffe e900 0d00 0a00 ac20') },
  ]);
