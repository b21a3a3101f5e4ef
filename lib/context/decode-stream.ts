import { ignore } from '../core/abort.js';
import { EMPTY, type Bytes } from '../core/bytes.js';
import { createReadable } from '../core/streams/readable.js';
import type { ChunkReader } from '../core/streams/source.js';
import { chunkBytes } from '../core/streams/writable.js';
import { resolveCharset } from '../core/text/charset.js';
import { createDecoder, type Decoder } from '../core/text/decode.js';
import { detectEncoding } from './encoding.js';
import type { IOContext } from './io-context.js';

/** The text of `reader`, one `buffer` full at a time. `buffer` throws once the context has taken it back. */
export function decodeStream(
  context: IOContext,
  reader: ChunkReader,
  buffer: () => Bytes,
  release: () => void,
): ReadableStream<string> {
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
      const piece = chunk.subarray(0, buffer().length - held);
      chunk = chunk.subarray(piece.length);
      context.validateDocumentLength((total += piece.length));
      buffer().set(piece, held);
      let bytes = buffer().subarray(0, (held += piece.length));
      if (!decode) {
        const found = detectEncoding(bytes, context.getEncoding(), more);
        if (!found) continue;
        context.setEncoding(found[0]);
        decode = createDecoder(resolveCharset(found[0]), true);
        bytes = bytes.subarray(found[1]);
      }
      held = 0;
      const text = decode(bytes, more);
      if (text) return text;
    }
    return null;
  };

  return createReadable({
    next,
    end(reason) {
      if (context.isResourceManaged()) reader.cancel(reason).catch(ignore);
      reader.releaseLock();
      release();
    },
  });
}
