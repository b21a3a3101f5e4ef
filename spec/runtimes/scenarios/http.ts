import { ByteArrayInputStream, FastByteArrayOutputStream } from 'bytewell';
import { bodyInit, ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { crc32 } from '../../resource/support/zip-writer.js';
import { assertSameBytes, collect, fromHex, split, streamOf } from '../../support/bytes.js';
import { fails, same } from '../guest/assert.js';
import { LONG_TEXT, NOISE } from '../guest/fixtures.js';

/** Checks that the server got all of the noise, and gives the headers that it got. */
export async function assertEchoed(response) {
  const { length, crc, headers } = await response.json();
  same([length, crc], [NOISE.length, crc32(NOISE)]);
  return headers;
}

const post = (body, headers, url = 'http://localhost/?a=1') => new Request(url, { method: 'POST', body, headers });

export const http = {
  async 'a sink is uploaded through a 307, with its exact type'({ origin }) {
    const sink = new FastByteArrayOutputStream();
    sink.write(NOISE);
    const type = 'multipart/mixed; boundary=MixedCase';
    const headers = await assertEchoed(
      await fetch(`${origin}/redirect`, await bodyInit(sink, { method: 'PUT', type })),
    );
    same([headers['content-type'], headers['content-length']], [type, '400000']);
  },

  async 'stream: true sends the bytes, streamed where that works'({ origin }) {
    const http2 = new URLSearchParams(globalThis.location?.search).get('http2');
    const init = await bodyInit(streamOf(split(NOISE, 50_000)), { method: 'POST', stream: true });
    const headers = await assertEchoed(await fetch(`${http2 ?? origin}/echo`, init));
    const streams = http2 !== null || !globalThis.document;
    same(headers['content-length'], streams ? undefined : '400000');
  },

  async 'a source itself is refused as a body'({ origin }) {
    const error = await fails(
      () => fetch(`${origin}/echo`, { method: 'POST', body: new ByteArrayInputStream(NOISE) }),
      'TypeError',
    );
    same(error.message.includes('.readable'), true);
  },

  async 'a request is read in part, in every way at once, and then forwarded'({ origin }) {
    const wrapper = new ContentCachingRequestWrapper(post(NOISE, { 'x-kept': 'yes' }, `${origin}/redirect`));
    same(await wrapper.getInputStream().read(), NOISE[0]);
    const [bytes, streamed, blob] = await Promise.all([wrapper.bytes(), collect(wrapper.body), wrapper.blob()]);
    for (const copy of [bytes, streamed, new Uint8Array(await blob.arrayBuffer())]) assertSameBytes(copy, NOISE);
    same((await assertEchoed(await fetch(await wrapper.toRequest())))['x-kept'], 'yes');
  },

  async 'past the cache limit, the first reader gets all and the next an error'() {
    const wrapper = new ContentCachingRequestWrapper(post(NOISE), 100);
    assertSameBytes(await collect(wrapper.body), NOISE);
    same([wrapper.overflowed, wrapper.getContentAsByteArray().length], [true, 100]);
    await fails(() => wrapper.bytes(), 'LimitExceededException');
  },

  async 'a form is read in its charset'() {
    const type = { 'content-type': 'application/x-www-form-urlencoded; charset=windows-1252' };
    same(await new ContentCachingRequestWrapper(post('a=%80+%e9', type)).getParameterValues('a'), ['1', '€ é']);
  },

  async 'a compressed response is read and passed on'({ origin }) {
    const wrapper = new ContentCachingResponseWrapper(await fetch(`${origin}/gzip`));
    await wrapper.getReader().readLine();
    const response = wrapper.toResponse();
    same([response.headers.get('content-encoding'), response.headers.get('content-length')], [null, null]);
    assertSameBytes(new Uint8Array(await response.arrayBuffer()), LONG_TEXT);
  },

  async 'a response keeps its coding and its length unless fetch decoded it'({ origin }) {
    const first = await fetch(`${origin}/text`);
    const plain = await first.text();
    // A page cannot ask for a coding, so it meets only those that its browser asks for.
    const codings = globalThis.document
      ? JSON.parse(first.headers.get('x-got')).headers['accept-encoding'].split(', ')
      : ['gzip', 'deflate', 'br', 'zstd', 'GZIP', 'x-gzip', 'gzip,br', 'gzip,gzip', 'identity,gzip'];
    for (const coding of codings) {
      const wrapper = new ContentCachingResponseWrapper(await fetch(`${origin}/text?coding=${coding}`));
      const bytes = await wrapper.bytes();
      const { headers } = wrapper.toResponse();
      const expected = (await wrapper.text()) === plain ? [null, null] : [coding, `${bytes.length}`];
      same([coding, headers.get('content-encoding'), headers.get('content-length')], [coding, ...expected]);
    }
  },

  async 'a compressed request is read, or its coding is named'() {
    // "a=1" in each.
    const bodies = {
      gzip: '1f8b08000000000000034bb43504008130628d03000000',
      deflate: '789c4bb435040001d100d0',
      br: '0b0180613d3103',
      zstd: '28b52ffd0038190000613d31',
    };
    for (const [coding, body] of Object.entries(bodies)) {
      const wrapper = new ContentCachingRequestWrapper(post(fromHex(body), { 'content-encoding': coding }));
      const refusal = `This runtime cannot undo the Content-Encoding ${coding}`;
      const outcome = await wrapper.text().catch(({ message }) => message);
      same(outcome, outcome === refusal && /br|zstd/.test(coding) ? refusal : 'a=1');
    }
  },

  async 'a streamed upload has the length that is known'({ origin }) {
    const init = await bodyInit(new Blob([NOISE], { type: 'text/plain' }), {
      method: 'POST',
      stream: true,
      headers: {},
    });
    const http2 = new URLSearchParams(globalThis.location?.search).get('http2');
    const headers = await assertEchoed(await fetch(`${http2 ?? origin}/echo`, init));
    // Chromium and Deno send every stream without one.
    const length = http2 || globalThis.Deno ? undefined : '400000';
    same([headers['content-type'], headers['content-length']], ['text/plain', length]);
  },

  async 'cancelling a reader of an endless response does not wait'({ origin }) {
    const wrapper = new ContentCachingResponseWrapper(await fetch(`${origin}/endless`));
    const reader = wrapper.body.getReader();
    await reader.read();
    await reader.cancel();
    assertSameBytes(await wrapper.getInputStream().readFully(LONG_TEXT.length), LONG_TEXT);
    await wrapper.close();
  },
};
