// The edge-worker example, as its visitors see it. These run in Node, against workerd at `address`.
import { crc32 } from '../resource/support/zip-writer.js';
import { assertSameBytes, utf8 } from '../support/bytes.js';
import { same } from './guest/assert.js';
import { LONG_TEXT } from './guest/fixtures.js';

/** Spelt as no encoder would spell it, so that a form that was parsed and written again would differ. */
const FORM = 'email=ada%40example.com&note=caf%c3%a9%20au+lait';

const post = (url, body) =>
  fetch(url, { method: 'POST', body, headers: { 'content-type': 'application/x-www-form-urlencoded' } });

async function assertEchoesForm(response) {
  const { length, crc } = await response.json();
  same([length, crc], [FORM.length, crc32(utf8(FORM))]);
}

export const edgeWorkerScenarios = {
  async 'serves the site, confirms it, and has a 404'({ address }) {
    const home = await fetch(`${address}/`);
    same([home.headers.get('content-type'), await home.text()], ['text/html; charset=utf-8', '<h1>Home</h1>']);
    same((await fetch(`${address}/`, { headers: { 'if-none-match': home.headers.get('etag') } })).status, 304);
    same((await fetch(`${address}/missing`)).status, 404);
  },

  async 'serves a range'({ address }) {
    const response = await fetch(`${address}/long.txt`, { headers: { range: 'bytes=1000-' } });
    same(response.status, 206);
    assertSameBytes(new Uint8Array(await response.arrayBuffer()), LONG_TEXT.subarray(1000));
  },

  async 'forwards a form that it has read, byte for byte'({ address }) {
    await assertEchoesForm(await post(`${address}/echo`, FORM));
  },

  async 'sends it again when the origin is busy'({ address }) {
    await assertEchoesForm(await post(`${address}/busy-once`, FORM));
  },

  async 'refuses a form that has no email, or is too large'({ address }) {
    same((await post(`${address}/echo`, 'note=hello')).status, 400);
    same((await post(`${address}/echo`, `${FORM}${'x'.repeat(70_000)}`)).status, 413);
  },
};
