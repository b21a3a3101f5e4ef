import { ignore } from '../core/abort.js';
import { copyOf, type Bytes } from '../core/bytes.js';
import { checkType } from '../core/checks.js';
import { createWritable } from '../core/streams/writable.js';
import { resolveCharset } from '../core/text/charset.js';
import { checkEncodable, encodeText } from '../core/text/encode.js';
import type { IOContext } from './io-context.js';
import { safeEnd } from './surrogates.js';

/** A stream of text into `writer`, one `buffer` full at a time. `buffer` throws once the context has taken it back. */
export function encodeStream(
  context: IOContext,
  writer: WritableStreamDefaultWriter<Uint8Array>,
  buffer: () => Bytes,
  release: () => void,
): WritableStream<string> {
  const charset = resolveCharset(context.getEncoding() ?? undefined);
  const managed = context.isResourceManaged();
  const encoder = new TextEncoder();
  /** The first half of a surrogate pair, whose second may come with the next chunk. */
  let waiting = '';

  const send = async (text: string): Promise<void> => {
    checkEncodable(text, charset);
    for (let at = 0; at < text.length;) {
      const memory = buffer();
      // No unit takes more than four bytes.
      const piece = text.slice(at, (at = safeEnd(text, Math.min(at + (memory.length >> 2), text.length))));
      const inPlace = charset === 'utf-8' && memory.subarray(0, encoder.encodeInto(piece, memory).written);
      await writer.write(inPlace ? copyOf(inPlace) : encodeText(piece, charset));
    }
  };
  const finish = (): void => {
    writer.releaseLock();
    release();
  };
  const abort = (reason: unknown): void => {
    if (managed) writer.abort(reason).catch(ignore);
    finish();
  };
  const fail = (error: unknown): never => {
    abort(error);
    throw error;
  };
  const write = async (chunk: string): Promise<void> => {
    const text = waiting + checkType('A chunk', chunk, 'string');
    const end = safeEnd(text, text.length);
    waiting = text.slice(end);
    await send(text.slice(0, end));
  };
  const close = async (): Promise<void> => {
    await send(waiting);
    if (managed) await writer.close();
    else if (writer.desiredSize === null) await writer.closed;
  };

  return createWritable({ write: (chunk) => write(chunk).catch(fail), close: () => close().then(finish, fail), abort });
}
