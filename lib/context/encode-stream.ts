import { abortable, ignore, onAbort, throwIfAborted } from '../core/abort.js';
import { copyOf } from '../core/bytes.js';
import { checkType } from '../core/checks.js';
import { createWritable } from '../core/streams/writable.js';
import { resolveCharset } from '../core/text/charset.js';
import { checkEncodable, encodeText } from '../core/text/encode.js';
import type { Loan } from './loan.js';
import type { JsonEncoding } from './settings.js';
import { safeEnd } from './surrogates.js';

/** A stream of text into `writer`, one buffer full at a time. */
export function encodeStream(
  writer: WritableStreamDefaultWriter<Uint8Array>,
  loan: Loan,
  encoding: JsonEncoding,
): WritableStream<string> {
  const charset = resolveCharset(encoding);
  const { managed, recalled } = loan;
  const encoder = new TextEncoder();
  /** The first half of a surrogate pair, whose second may come with the next chunk. */
  let waiting = '';

  const send = async (text: string): Promise<void> => {
    throwIfAborted(recalled);
    checkEncodable(text, charset);
    for (let at = 0; at < text.length;) {
      const memory = loan.buffer();
      // No unit takes more than four bytes.
      const piece = text.slice(at, (at = safeEnd(text, Math.min(at + (memory.length >> 2), text.length))));
      const inPlace = charset === 'utf-8' && memory.subarray(0, encoder.encodeInto(piece, memory).written);
      await abortable(writer.write(inPlace ? copyOf(inPlace) : encodeText(piece, charset)), recalled);
    }
  };
  const finish = (): void => {
    writer.releaseLock();
    loan.release();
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
    if (managed) await abortable(writer.close(), recalled);
    else if (writer.desiredSize === null) await writer.closed;
  };

  onAbort(recalled, abort);
  return createWritable({ write: (chunk) => write(chunk).catch(fail), close: () => close().then(finish, fail), abort });
}
