// npm start [-- FILE]: sends a file to a loopback server and back, and checks that every byte survives.
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { ByteArrayInputStream } from 'bytewell';
import { throughEeprom } from './eeprom.js';
import { fileType } from './file-type.js';
import { progress } from './progress.js';
import { startEchoServer } from './server.js';
import { summaryOf } from './sha256.js';

function upload(url: string, source: ByteArrayInputStream, type: string): Promise<Response> {
  // Unless redirects are ruled out, Node keeps a copy of all that it has sent.
  const init = { method: 'PUT', body: source.readable, duplex: 'half', redirect: 'error' } as const;
  return fetch(url, { ...init, headers: { 'content-type': type, 'content-length': `${source.available()}` } });
}

/** Prints what each end saw, and throws unless it is the same. */
function compare(ends: Record<string, string | null>): void {
  for (const [end, summary] of Object.entries(ends)) console.log(`${end.padEnd(9)} ${summary}`);
  if (new Set(Object.values(ends)).size > 1) throw new Error('The ends differ');
}

// npm runs a script in the package's folder, and says in INIT_CWD where the user was.
const path = process.argv[2] ? resolve(process.env.INIT_CWD ?? '', process.argv[2]) : 'package-lock.json';
const server = await startEchoServer();
try {
  const source = new ByteArrayInputStream(await readFile(path));
  const size = source.available();
  const type = fileType(source);
  const sent = await summaryOf(source.tee());
  const start = source.tee().readNBytes(1024);
  console.log(`${path} is ${type}`);

  let response = await upload(server.url, source, type);
  if (response.status === 503) {
    console.log('The server said 503; sending again');
    source.reset();
    response = await upload(server.url, source, type);
  }
  if (!response.ok) throw new Error(`The server said ${response.status}`);
  const returned = await summaryOf(response, { onProgress: progress('download', size) });
  compare({ sent, server: response.headers.get('x-summary'), returned });

  console.log('Writing the start of the file to an EEPROM behind a simulated MCP2221, and uploading it from there');
  compare(await throughEeprom(start, server.url));
  console.log('Every byte survived');
} catch (error) {
  console.error(`Failed on ${path}: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
} finally {
  server.close();
}
