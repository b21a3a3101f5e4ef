import { HttpRangeReader, TextWriter, ZipReader } from '@zip.js/zip.js';
import { Archive, FlashBank, serveResources } from 'bytewell/resource';
import { afterAll, expect, it, vi } from 'vitest';
import { listen } from '../../examples/shared/listen.js';
import { assertSameBytes, pattern } from '../support/bytes.js';
import { textIn } from './support/reading.js';
import { prose } from './support/samples.js';
import { zipOf, zipOfFiles } from './support/zip-writer.js';

const LONG = prose(900_000);
const INNER = zipOfFiles({ noise: pattern(300_000), 'a.txt': 'inside' });
const zip = zipOf([
  { name: 'long.txt', content: LONG },
  { name: 'damaged.txt', content: LONG, crc: 1 },
  { name: 'inner.zip', content: INNER, method: 0 },
]);
const serve = serveResources({ rom: [await Archive.open(new Blob([zip]))] });
const server = await listen(async (request) => (await serve(request)) ?? new Response(null, { status: 404 }));
afterAll(() => server.close());

it('serves a file over HTTP with its length, and then confirms it', async () => {
  const response = await fetch(`${server.url}/long.txt`);
  expect(response.headers.get('content-length')).toBe('900000');
  assertSameBytes(new Uint8Array(await response.arrayBuffer()), LONG);
  const headers = { 'if-none-match': response.headers.get('etag') };
  expect((await fetch(`${server.url}/long.txt`, { headers })).status).toBe(304);
});

it('never completes the download of a damaged file', async () => {
  // The server logs the failure.
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  // It answers 500 if the body fails before it has sent any, and otherwise breaks off.
  const download = fetch(`${server.url}/damaged.txt`).then(async (response) => response.ok && response.arrayBuffer());
  expect(await download.catch(() => false)).toBe(false);
  log.mockRestore();
});

it('sends gzip that fetch takes, with the length of the entry as it lies', async () => {
  const gzipServer = await listen(serveResources({ rom: [await Archive.open(new Blob([zip]))] }, { gzip: true }));
  const response = await fetch(`${gzipServer.url}/long.txt`);
  assertSameBytes(new Uint8Array(await response.arrayBuffer()), LONG);
  gzipServer.close();
  expect(response.headers.get('content-encoding')).toBe('gzip');
  expect(Number(response.headers.get('content-length'))).toBeLessThan(LONG.length / 2);
});

it("answers the range requests of zip.js's HTTP reader", async () => {
  const entries = await new ZipReader(new HttpRangeReader(`${server.url}/inner.zip`), {
    useWebWorkers: false,
  }).getEntries();
  expect(await entries[1].getData(new TextWriter(), { checkSignature: true })).toBe('inside');
});

it('opens a fetched archive, or names the address and the status', async () => {
  expect(await textIn(await Archive.open(await fetch(`${server.url}/inner.zip`)), 'a.txt')).toBe('inside');
  await expect(Archive.open(await fetch(`${server.url}/gone.zip`))).rejects.toThrow(/gone\.zip has status 404/);
});

it('says that a FlashBank needs Cache Storage', () =>
  expect(FlashBank.open('bank')).rejects.toThrow(/no Cache Storage/));
