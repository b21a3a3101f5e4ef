// The same fetch handler behind the runtime's own server, or its service worker, as a client sees it.
import { assertSameBytes } from '../../support/bytes.js';
import { fails, same } from '../guest/assert.js';
import { LONG_TEXT, NOISE } from '../guest/fixtures.js';
import { assertEchoed } from './http.js';

const bytesOf = async (response) => new Uint8Array(await response.arrayBuffer());
const headersOf = (response, ...names) => names.map((name) => response.headers.get(name));

export const hosted = {
  async 'a page is served, confirmed, or left to others'({ hostedAt }) {
    const home = await fetch(await hostedAt('?query'));
    same([...headersOf(home, 'content-type'), await home.text()], ['text/html; charset=utf-8', '<h1>Home</h1>']);
    same((await fetch(await hostedAt(''), { headers: { 'if-none-match': home.headers.get('etag') } })).status, 304);
    same((await fetch(await hostedAt('missing'))).status, 404);
  },

  async 'a long file is streamed with its length, which HEAD gives too'({ hostedAt }) {
    const response = await fetch(await hostedAt('noise.bin'));
    assertSameBytes(await bytesOf(response), NOISE);
    const head = await fetch(await hostedAt('noise.bin'), { method: 'HEAD' });
    same(
      [response, head].flatMap((answer) => headersOf(answer, 'content-length')),
      // Bun's server sends every stream in chunks.
      [globalThis.Bun ? null : '400000', '400000'],
    );
  },

  async 'ranges are served'({ hostedAt }) {
    for (const [name, content] of Object.entries({ 'noise.bin': NOISE, 'long.txt': LONG_TEXT })) {
      const response = await fetch(await hostedAt(name), { headers: { range: 'bytes=100-300099' } });
      same([response.status, ...headersOf(response, 'content-range')], [206, `bytes 100-300099/${content.length}`]);
      assertSameBytes(await bytesOf(response), content.subarray(100, 300_100));
    }
    same((await fetch(await hostedAt('noise.bin'), { headers: { range: 'bytes=400000-' } })).status, 416);
  },

  async 'a damaged file never arrives as if it were whole'({ hostedAt }) {
    const url = await hostedAt('damaged.bin');
    // A server that sees the body fail before it has sent any of it can still answer 500.
    const response = await fetch(url).catch(() => undefined);
    if (response && response.status !== 500) await fails(() => bytesOf(response));
  },

  async 'an incoming request is read and forwarded, and so is its answer'({ hostedAt }) {
    const response = await fetch(await hostedAt('forward'), {
      method: 'POST',
      body: NOISE,
      headers: { 'x-kept': 'yes' },
    });
    same(headersOf(response, 'x-seen'), [`${NOISE.subarray(0, 4)} of 400000`]);
    same((await assertEchoed(response))['x-kept'], 'yes');
  },

  async 'an uploaded file is read twice'({ hostedAt }) {
    const body = new FormData();
    body.set('file', new Blob([NOISE]), 'noise.bin');
    assertSameBytes(await bytesOf(await fetch(await hostedAt('upload'), { method: 'POST', body })), NOISE);
  },

  async 'an answer that breaks off is not passed on as whole'({ hostedAt }) {
    const url = await hostedAt('broken');
    await fails(async () => bytesOf(await fetch(url)));
  },

  async 'a compressed answer is passed on readable'({ hostedAt }) {
    assertSameBytes(await bytesOf(await fetch(await hostedAt('gzip'))), LONG_TEXT);
  },
};
