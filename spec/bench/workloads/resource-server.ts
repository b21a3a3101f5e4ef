import { Archive, serveResources } from 'bytewell/resource';
import { zipSync } from 'fflate/browser';
import { richProse } from '../../resource/support/samples.js';
import { importInNode } from '../measure.js';

const CONNECTIONS = 8;
const FILES = 20;

/**
 * The same files from an archive behind @hono/node-server, and from a folder behind sirv, which is given gzipped copies.
 * Requests a second are `requests` over the time. The client shares the process, and counts the bytes without inflating.
 */
async function overHttp(size, requests) {
  const [fs, http, os, { gzipSync }, { serve }, { default: sirv }] = await Promise.all(
    ['node:fs', 'node:http', 'node:os', 'node:zlib', '@hono/node-server', 'sirv'].map(importInNode),
  );
  const files = Object.fromEntries(Array.from({ length: FILES }, (_, i) => [`${i}.js`, richProse(size, i + 1)]));
  const folder = fs.mkdtempSync(`${os.tmpdir()}/bytewell-`);
  process.on('exit', () => fs.rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    fs.writeFileSync(`${folder}/${name}`, content);
    fs.writeFileSync(`${folder}/${name}.gz`, gzipSync(content));
  }

  const agent = new http.Agent({ keepAlive: true });
  const get = (port, path) =>
    new Promise((resolve, reject) => {
      const options = { host: '127.0.0.1', port, path, agent, headers: { 'accept-encoding': 'gzip' } };
      const request = http.get(options, (response) => {
        let tail = Buffer.alloc(0);
        response.on('data', (chunk) => (tail = Buffer.concat([tail, chunk.subarray(-8)]).subarray(-8)));
        // A gzip file ends with the CRC and the size of its content.
        response.on('end', () => resolve(`${response.headers['content-encoding']} ${tail.toString('hex')}`));
      });
      request.on('error', reject);
    });
  async function clientOf(server) {
    // Neither the server nor its connections may keep the process alive.
    server.on('connection', (socket) => socket.unref()).unref().keepAliveTimeout = 0;
    await new Promise((resolve) => server.once('listening', resolve));
    const connection = async () => {
      const answers = [];
      for (let i = 0; i < requests / CONNECTIONS; i++)
        answers.push(await get(server.address().port, `/${i % FILES}.js`));
      return answers;
    };
    return () => Promise.all(Array.from({ length: CONNECTIONS }, connection));
  }

  const handler = serveResources({ rom: [Archive.fromZip(zipSync(files))] }, { gzip: true });
  return {
    ours: { 'serveResources, gzip': await clientOf(serve({ fetch: handler, hostname: '127.0.0.1', port: 0 })) },
    peers: { sirv: await clientOf(http.createServer(sirv(folder, { gzip: true, etag: true })).listen(0, '127.0.0.1')) },
  };
}

export const workloads = [
  { name: 'Answer 1,000 requests for 30 kB in gzip', only: 'node', setup: () => overHttp(30_000, 1000) },
  { name: 'Answer 200 requests for 1 MB in gzip', only: 'node', setup: () => overHttp(1e6, 200) },
];
