// npx tsx examples/csv/main.ts [FILE] [DELIMITER] [--charset NAME]
// Fetches a CSV file from a loopback server, and prints its records.
import { openAsBlob } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { CharacterCodingException } from 'bytewell';
import { listen } from '../shared/listen.js';
import { parseCsv } from './parse-csv.js';
import { withoutTitles } from './titles.js';

const { values, positionals } = parseArgs({ options: { charset: { type: 'string' } }, allowPositionals: true });
const [path = fileURLToPath(new URL('parts.csv', import.meta.url)), delimiter] = positionals;
const file = await openAsBlob(path);
const server = await listen(() => new Response(file));
try {
  const response = await fetch(server.url);
  const readConstraints = { maxStringLength: 1_000_000 };
  const records = parseCsv(response, { contentReference: path, delimiter, charset: values.charset, readConstraints });
  for await (const record of withoutTitles(records, (title) => console.error(`Skipped the title: ${title}`))) {
    console.log(JSON.stringify(record));
  }
} catch (error) {
  console.error(String(error));
  if (error instanceof CharacterCodingException) console.error('For a file from Excel, try --charset windows-1252');
  process.exitCode = 1;
} finally {
  server.close();
}
