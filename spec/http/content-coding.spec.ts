import { IOException, UnsupportedEncodingException } from 'bytewell';
import { ContentCachingResponseWrapper } from 'bytewell/http';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { chunking, linesOf, tap } from '../live/producers.js';
import { assertSameBytes, collect, fromHex, hex, pattern, settle, utf8 } from '../support/bytes.js';
import { bytesOf, compressed, FORM, wrap } from './messages.js';

const coded = (body, label, settings = {}) => wrap(body, { headers: { 'content-encoding': label }, ...settings });

it.each([
  ['gzip', ['gzip']],
  ['X-GZIP', ['gzip']],
  ['deflate', ['deflate']],
  ['deflate', ['deflate-raw']],
  ['deflate, identity, gzip', ['deflate', 'gzip']],
])('text labelled %s, in %s, is decoded, and its bytes stay as sent', async (label, formats) => {
  let sent = utf8('a=%C3%A9&b=2');
  for (const format of formats) sent = await compressed(sent, format);
  const property = fc.asyncProperty(chunking, async (sizes) => {
    const wrapper = coded(sent, label, { type: FORM, sizes });
    expect([await linesOf(wrapper.getReader()), await wrapper.text()]).toEqual([['a=%C3%A9&b=2'], 'a=%C3%A9&b=2']);
    expect([await wrapper.getParameter('a'), (await wrapper.formData()).get('b')]).toEqual(['é', '2']);
    const forwarded = await wrapper.toRequest();
    const copies = [
      wrapper.bytes(),
      wrapper.getInputStream().readAllBytes(),
      collect(wrapper.body),
      bytesOf(forwarded),
    ];
    expect([...(await Promise.all(copies)), wrapper.getContentAsByteArray()]).toEqual(Array(5).fill(sent));
    expect(forwarded.headers.get('content-encoding')).toBe(label);
  });
  await fc.assert(property, { numRuns: 10 });
});

it('a long body is decoded whole, for json() and for a multipart form', async () => {
  const value = hex(pattern(200_000));
  expect(await coded(await compressed(`"${value}"`), 'gzip', { sizes: 70_000 }).json()).toBe(value);
  const form = await compressed(`--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n${value}\r\n--b--`);
  const wrapper = coded(form, 'gzip', { sizes: 999, type: 'multipart/form-data; boundary=b' });
  expect((await wrapper.formData()).get('a')).toBe(value);
});

it('output that comes long after the last input is given once', async () => {
  const wrapper = coded(await compressed(new Uint8Array(1 << 20)), 'gzip', { sizes: 9999 });
  expect([(await wrapper.text()).length, await wrapper.getReader().skip(1 << 21)]).toEqual([1 << 20, 1 << 20]);
});

it.each(['utf-8', 'identity', 'gzip', 'deflate', 'br', 'zstd', 'compress'])(
  'the label %s on plain text is ignored',
  async (label) => {
    // The third starts as a zlib header does, and the fourth is all of an empty Brotli stream.
    for (const text of ['', '{"a":\t"é"}', '80 days', ';', 'x'.repeat(999)]) {
      const wrapper = coded(text, label, { sizes: 100 });
      expect([await wrapper.text(), await wrapper.getReader().readLine()]).toEqual([text, text || null]);
    }
  },
);

it('a label that is no compression is ignored on any bytes', async () => {
  expect(await coded(fromHex('1f8b00'), 'binary').text()).toBe('\x1f\ufffd\0');
});

it('a compression that cannot be undone is refused by name, and the bytes are still there', async () => {
  const sent = fromHex('1f9d90610a');
  const wrapper = coded(sent, 'compress');
  for (const read of [() => wrapper.text(), () => wrapper.getReader().readLine()]) {
    const error = await read().catch((error) => error);
    expect([error.constructor, error.message]).toEqual([
      UnsupportedEncodingException,
      expect.stringMatching('compress'),
    ]);
  }
  expect(await wrapper.bytes()).toEqual(sent);
  await expect(coded('a', Array(6).fill('gzip').join()).text()).rejects.toThrow('Too many codings');
});

it.each(['gzip', 'deflate'])('damaged or cut %s is an IOException, never a short text', async (format) => {
  const sent = await compressed('line\n'.repeat(50), format);
  const damaged = sent.map((byte, at) => (at === sent.length - 2 ? ~byte : byte));
  for (const body of [sent.subarray(0, -1), sent.subarray(0, -6), damaged]) {
    for (const read of [(wrapper) => wrapper.text(), (wrapper) => linesOf(wrapper.getReader())]) {
      const error = await read(coded(body, format)).catch((error) => error);
      expect([error.constructor, error.message]).toEqual([IOException, `The body is not valid ${format}`]);
    }
  }
});

it('a failure of the original is passed on as it is', async () => {
  const [producer, error] = [tap(), new Error('reset')];
  const line = coded(producer.stream, 'gzip').getReader().readLine();
  producer.send((await compressed('abc')).subarray(0, 11));
  await settle();
  producer.fail(error);
  await expect(line).rejects.toBe(error);
});

it('maxDecodedSize holds for every reader, and maxFormSize for the decoded form', async () => {
  const sent = await compressed(`a=${'x'.repeat(998)}`);
  const over = (options) => coded(sent, 'gzip', { type: FORM, options });
  const refusal = { name: 'LimitExceededException', limit: 999 };
  const wrapper = over({ maxDecodedSize: 999 });
  for (const read of ['text', 'formData', 'getParameterMap'])
    await expect(wrapper[read]()).rejects.toMatchObject(refusal);
  await expect(wrapper.getReader().readLine()).rejects.toMatchObject(refusal);
  await expect(over({ maxFormSize: 999 }).getParameter('a')).rejects.toThrow('maxFormSize');
  expect(await over({ maxDecodedSize: 1000, maxFormSize: 1000 }).getParameter('a')).toHaveLength(998);
});

it('a line is read before the body ends, and an aborted read loses nothing', async () => {
  // Two stored blocks of deflate, and the empty one that ends the stream.
  const producer = tap();
  const reader = coded(producer.stream, 'deflate').getReader();
  producer.send(fromHex('00 0300 fcff 610a62'));
  expect(await reader.readLine()).toBe('a');
  const controller = new AbortController();
  const aborted = reader.readLine(controller);
  controller.abort('stop');
  await expect(aborted).rejects.toBe('stop');
  producer.send(fromHex('00 0100 feff 63 01 0000 ffff'));
  producer.end();
  expect(await linesOf(reader)).toEqual(['bc']);
});

it('a reader that decoded at most cacheLimit bytes spoils nothing, and one that decoded more gets the rest', async () => {
  const rest = hex(pattern(100_000));
  const sent = await compressed(`first\n${rest}`);
  const [looked, took] = [0, 1].map(() => coded(sent, 'gzip', { limit: 10, sizes: 5000 }));
  expect(await looked.getReader().readLine()).toBe('first');
  assertSameBytes(await bytesOf(await looked.toRequest()), sent);
  await took.getReader().skip(16);
  await expect(took.bytes()).rejects.toThrow('cacheLimit');
  expect(await took.getReader().readLine()).toBe(rest.slice(10));
});

it('a response is not decoded, since fetch has done that', async () => {
  const sent = await compressed('a');
  const wrapper = new ContentCachingResponseWrapper(new Response(sent, { headers: { 'content-encoding': 'gzip' } }));
  expect(await wrapper.text()).toBe(new TextDecoder().decode(sent));
});
