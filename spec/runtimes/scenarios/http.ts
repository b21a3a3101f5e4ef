import { ByteArrayInputStream, FastByteArrayOutputStream } from 'bytewell';
import { bodyInit, ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { crc32 } from '../../resource/support/zip-writer.js';
import { assertSameBytes, collect, split, streamOf } from '../../support/bytes.js';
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

  async 'cancelling a reader of an endless response does not wait'({ origin }) {
    const wrapper = new ContentCachingResponseWrapper(await fetch(`${origin}/endless`));
    const reader = wrapper.body.getReader();
    await reader.read();
    await reader.cancel();
    assertSameBytes(await wrapper.getInputStream().readFully(LONG_TEXT.length), LONG_TEXT);
    await wrapper.close();
  },
};
