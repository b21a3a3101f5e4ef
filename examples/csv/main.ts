// npx tsx examples/csv/main.ts [FILE] [DELIMITER]: fetches a CSV file from a loopback server, and prints its records.
import { openAsBlob } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { listen } from '../shared/listen.js';
import { parseCsv } from './parse-csv.js';

const [path = fileURLToPath(new URL('parts.csv', import.meta.url)), delimiter] = process.argv.slice(2);
const file = await openAsBlob(path);
const server = await listen(() => new Response(file));
try {
  const response = await fetch(server.url);
  const readConstraints = { maxStringLength: 1_000_000 };
  for await (const record of parseCsv(response, { contentReference: path, delimiter, readConstraints })) {
    console.log(JSON.stringify(record));
  }
} catch (error) {
  console.error(String(error));
  process.exitCode = 1;
} finally {
  server.close();
}
