import { ignore, onAbort } from '../core/abort.js';
import { EMPTY } from '../core/bytes.js';
import { createReadable } from '../core/streams/readable.js';
import type { ChunkReader } from '../core/streams/chunk-reader.js';
import { chunkBytes } from '../core/streams/writable.js';
import type { Charset } from '../core/text/charset.js';
import { createDecoder, type Decoder } from '../core/text/decode.js';
import { detectCharset, jsonEncodingOf } from './encoding.js';
import type { Loan } from './loan.js';
import type { JsonEncoding } from './settings.js';

/** What a context knows of the document that is decoded. */
interface Document {
  named(): Charset | undefined;
  found(encoding: JsonEncoding | null): void;
  checkLength(length: number): void;
}

const ADVICE = "name their charset in the IOContext's charset option";

/** The text of `reader`, one buffer full at a time. */
export function decodeStream(reader: ChunkReader, loan: Loan, document: Document): ReadableStream<string> {
  let decode: Decoder | undefined;
  let chunk: Uint8Array = EMPTY;
  /** The bytes in the buffer, which wait there until the encoding is known. */
  let held = 0;
  let total = 0;
  let more = true;

  const next = async (): Promise<string | null> => {
    while (more) {
      if (chunk.length === 0) {
        const { done, value } = await reader.read();
        if (done) more = false;
        else chunk = chunkBytes(value);
      }
      const piece = chunk.subarray(0, loan.buffer().length - held);
      chunk = chunk.subarray(piece.length);
      document.checkLength((total += piece.length));
      loan.buffer().set(piece, held);
      let bytes = loan.buffer().subarray(0, (held += piece.length));
      if (!decode) {
        const found = detectCharset(bytes, document.named(), more);
        if (!found) continue;
        document.found(jsonEncodingOf(found[0]));
        decode = createDecoder(found[0], true, ADVICE);
        bytes = bytes.subarray(found[1]);
      }
      held = 0;
      const text = decode(bytes, more);
      if (text) return text;
    }
    return null;
  };

  return createReadable({
    start: (fail) => onAbort(loan.recalled, (reason) => more && fail(reason)),
    next,
    end(reason) {
      if (loan.managed) reader.cancel(reason).catch(ignore);
      reader.releaseLock();
      loan.release();
    },
  });
}
