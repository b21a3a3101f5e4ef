import {
  ByteArrayBuilder,
  ByteArrayInputStream,
  ByteArrayOutputStream,
  FastByteArrayOutputStream,
  IOContext,
  JsonEncoding,
  ReusableByteBuffer,
  TextBuffer,
} from 'bytewell';
import { ReadableStream as ForeignReadable } from 'web-streams-polyfill';
import {
  assertSameBytes,
  chunksOf,
  collect,
  hasByteStreams,
  join,
  recorder,
  split,
  streamOf,
  utf8,
} from '../../support/bytes.js';
import { fails, need, same } from '../guest/assert.js';
import { NOISE } from '../guest/fixtures.js';

const SINKS = [ByteArrayOutputStream, FastByteArrayOutputStream, ReusableByteBuffer, ByteArrayBuilder];

export const memory = {
  async 'a source pipes into each sink, and its array stays whole'() {
    for (const Sink of SINKS) {
      const [given, sink] = [NOISE.slice(), new Sink()];
      await new ByteArrayInputStream(given).readable.pipeTo(sink.writable);
      assertSameBytes(sink.toByteArray(), NOISE);
      assertSameBytes(given, NOISE);
    }
  },

  async "a source is a Response's body, and goes through the runtime's transforms"() {
    const zipped = new ByteArrayInputStream(NOISE).readable.pipeThrough(new CompressionStream('gzip'));
    const sink = new FastByteArrayOutputStream();
    await sink.readFrom(zipped.pipeThrough(new DecompressionStream('gzip')));
    assertSameBytes(new Uint8Array(await new Response(sink.getInputStream().readable).arrayBuffer()), NOISE);
  },

  async 'a stream reads nothing ahead, and forks at reset'() {
    const source = new ByteArrayInputStream(NOISE);
    const first = source.readable;
    await new Promise((resolve) => setTimeout(resolve, 10));
    same(source.read(), NOISE[0]);
    source.reset();
    assertSameBytes(await collect(source.readable), NOISE);
    assertSameBytes(await collect(first), NOISE.subarray(1));
  },

  async 'BYOB reads take what they ask for, and end'() {
    need(hasByteStreams(), 'no byte streams');
    const source = new ByteArrayInputStream([1, 2, 3, 4, 5]);
    const reader = source.readable.getReader({ mode: 'byob' });
    same([...(await reader.read(new Uint8Array(2), { min: 2 })).value, source.read()], [1, 2, 3]);
    same([...(await reader.read(new Uint8Array(8), { min: 4 })).value], [4, 5]);
    same((await reader.read(new Uint8Array(8))).done, true);
  },

  async 'a sink reads a Blob, a Request, a Response, an iterable and a foreign stream'() {
    const sources = [
      new Blob([NOISE]),
      new Request('http://localhost/', { method: 'POST', body: NOISE }),
      new Response(NOISE),
      (async function* () {
        yield* split(NOISE, 9999);
      })(),
      ForeignReadable.from(split(NOISE, 9999)),
    ];
    for (const source of sources) {
      const sink = new FastByteArrayOutputStream();
      same(await sink.readFrom(source), NOISE.length);
      assertSameBytes(sink.toByteArray(), NOISE);
    }
  },

  async 'a producer may refill its array'() {
    const [array, sink] = [new Uint8Array(2), new FastByteArrayOutputStream()];
    function* refill() {
      for (const letter of utf8('ABC')) yield array.fill(letter);
    }
    await sink.readFrom(streamOf(refill()));
    same(sink.toString(), 'AABBCC');
  },

  async 'what a sink handed out never changes'() {
    for (const Sink of SINKS) {
      const [sink, destination] = [new Sink(), recorder()];
      sink.write(NOISE);
      const [blob, snapshot] = [sink.toBlob(), sink.getInputStream()];
      await sink.writeTo(destination);
      sink.release();
      sink.write(new Uint8Array(NOISE.length));
      for (const bytes of [
        new Uint8Array(await blob.arrayBuffer()),
        snapshot.readAllBytes(),
        join(destination.chunks),
      ]) {
        assertSameBytes(bytes, NOISE);
      }
    }
  },

  async 'failure, abort and overflow are errors'() {
    const sink = new FastByteArrayOutputStream({ maxSize: 4 });
    await fails(() => sink.readFrom(streamOf([utf8('a'), new RangeError('broken')])), 'RangeError');
    await fails(() => new ByteArrayInputStream(NOISE).readable.pipeTo(sink.writable), 'LimitExceededException');
    await fails(() => sink.writable.getWriter().write('text'), 'TypeError');
    const stopper = new AbortController();
    const reading = sink.readFrom(new ReadableStream(), stopper);
    stopper.abort(new SyntaxError('stop'));
    await fails(() => reading, 'SyntaxError');
    same(sink.toString(), 'a');
  },

  'using releases a sink'() {
    const sink = new FastByteArrayOutputStream();
    {
      using scoped = sink;
      scoped.write(1);
    }
    same(sink.size(), 0);
  },

  async "the polyfill loads, and leaves the runtime's streams alone"() {
    const before = [ReadableStream, WritableStream, TransformStream];
    await import('bytewell/polyfill');
    same(
      [ReadableStream, WritableStream, TransformStream].map((now, index) => now === before[index]),
      [true, true, true],
    );
  },

  async 'text streams keep every character'() {
    const text = 'é€😀'.repeat(9000);
    const sink = new FastByteArrayOutputStream();
    const encoder = new IOContext();
    encoder.setEncoding(JsonEncoding.UTF16_LE);
    await streamOf([`[${text}`]).pipeTo(encoder.encode(sink));
    const buffer = new TextBuffer();
    await new IOContext().decode(streamOf(split(sink.toByteArray(), 999))).pipeTo(buffer.writable);
    same((await chunksOf(buffer.readable)).join('') === `[${text}`, true);
  },
};
