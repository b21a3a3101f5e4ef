// Undoes the Content-Encoding of a request. That of a response is undone by `fetch`.
import { ignore } from '../core/abort.js';
import { concat, EMPTY, type Bytes } from '../core/bytes.js';
import { describe } from '../core/checks.js';
import { IOException, UnsupportedEncodingException } from '../core/errors.js';
import { stringOfUnits } from '../core/text/strings.js';
import { openDecompressor } from './decompressor.js';
import { listIn } from './headers.js';

/** The bytes of a body, in chunks that never change. */
export type Chunks = AsyncGenerator<Uint8Array, void, undefined>;

/** Turns the chunks of a body into those of its content. It asks for one only when it needs one. */
export type Decoding = (chunks: Chunks) => Chunks;

/** The labels that stand for a compression. Any other, such as `identity` or a misplaced charset, changes nothing. */
const COMPRESSIONS = /^(x-)?(gzip|deflate|br|zstd|compress|dc[bz]|bzip2|lz4|lzma|snappy|xz)$/;

/** Each layer may cost the whole limit again. Node's `fetch` stops at as many. */
const MOST_CODINGS = 5;

/** A browser expands all that it is given at once, up to a thousandfold, before a limit can be checked. */
const LONGEST_WRITE = 0x4000;

/* eslint-disable no-control-regex -- these match bytes */

/** What shows that a body is so compressed, and within how many bytes. */
const SIGNATURES: Partial<Record<string, [RegExp, number]>> = {
  gzip: [/^\x1f\x8b/, 2],
  zstd: [/^(\x28\xb5\x2f\xfd|[P-_]\*M\x18)/, 4],
  compress: [/^\x1f\x9d/, 2],
};

/** The other formats have no signature, but soon have a byte that no text has. */
const NOT_TEXT: [RegExp, number] = [/[\0-\b\x0e-\x1f]/, 256];

async function* undo(coding: string, chunks: Chunks, onSize: (size: number) => void): Chunks {
  const next = async (): Promise<Uint8Array | void> => (await chunks.next()).value;
  const [signature, span] = SIGNATURES[coding] ?? NOT_TEXT;
  let unwritten: Uint8Array = EMPTY;
  while (!signature.test(stringOfUnits(unwritten.subarray(0, span)))) {
    const chunk = unwritten.length < span && (await next());
    if (!chunk) {
      yield unwritten;
      return yield* chunks;
    }
    unwritten = concat([unwritten, chunk]);
  }

  const { input, output } = openDecompressor(coding, unwritten);
  const damaged = (cause: unknown): never => {
    throw new IOException(`The body is not valid ${coding}`, { cause });
  };
  const feed = async (): Promise<void> => {
    const chunk = unwritten.length > 0 ? unwritten : await next();
    // After the end, only the output has anything to say.
    if (!chunk) return input.close().then(() => new Promise(ignore), damaged);
    unwritten = chunk.subarray(LONGEST_WRITE);
    await input.write(chunk.subarray(0, LONGEST_WRITE)).catch(damaged);
  };
  // A decompressor does not say that it wants input: it takes the last, and gives nothing.
  let feeding: Promise<void> | undefined;
  for (let size = 0; ;) {
    const reading = output.read().catch(damaged);
    let result;
    while (!(result = await Promise.race([reading, (feeding ??= feed())]))) feeding = undefined;
    if (result.done) return;
    const bytes = result.value as Uint8Array;
    onSize((size += bytes.length));
    yield bytes;
  }
}

/** The way to undo `headers`' Content-Encoding, if that names a compression. `onSize` throws to refuse a size. */
export function decodingFor(headers: Headers, onSize: (size: number) => void): Decoding | undefined {
  const codings = listIn(headers, 'content-encoding').filter((label) => COMPRESSIONS.test(label));
  if (codings.length > MOST_CODINGS) {
    throw new UnsupportedEncodingException(`Too many codings in ${describe(codings.join())}`);
  }
  if (codings.length === 0) return;
  return (chunks) => codings.reduceRight((coded, label) => undo(label.replace('x-', ''), coded, onSize), chunks);
}

/** What `decode` makes of a whole body. */
export async function decodeWhole(body: Bytes, decode: Decoding): Promise<Bytes> {
  async function* once(): Chunks {
    yield body;
  }
  const parts = [];
  for await (const part of decode(once())) parts.push(part);
  return concat(parts);
}
