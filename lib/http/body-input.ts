// The readers that have a buffer. This is the one file that knows the insides of `BufferedInputStream`.
import { abortable } from '../core/abort.js';
import { copyOf } from '../core/bytes.js';
import type { ByteSource } from '../core/streams/source.js';
import { BufferedInputStream } from '../live/buffered-input-stream.js';
import type { LineOptions } from '../live/line-reader.js';
import { feedInto, type Feed, type LiveBuffer } from '../live/live-buffer.js';
import type { Chunks, Decoding } from './content-coding.js';
import type { Reader, SharedBody } from './shared-body.js';

function plainFeed(body: SharedBody, buffer: LiveBuffer): Feed {
  const reader = body.join(() => ({
    taken: buffer.position,
    seen: Math.max(buffer.seen, buffer.position),
    spent: buffer.earliest,
    busy: buffer.queue.pending > 0,
  }));
  return {
    async request(signal) {
      // While this waits, the reader may leave, or be served by a request that it made before.
      for (const { offset } = reader; !buffer.closed && reader.offset === offset;) {
        const bytes = body.next(reader);
        if (bytes !== undefined) return bytes ? buffer.push(bytes) : buffer.end();
        await abortable(body.log.more(), signal);
      }
    },
    cancel: () => body.leave(reader),
    release: () => body.leave(reader),
  };
}

async function* chunksOf(body: SharedBody, reader: Reader, buffer: LiveBuffer): Chunks {
  for (let bytes; !buffer.closed && (bytes = body.next(reader)) !== null;) {
    if (bytes) yield copyOf(bytes);
    else await body.log.more();
  }
}

/** A decompressor reads ahead, so it is the decoded bytes by which the reader counts as within the limit or past it. */
function decodedFeed(body: SharedBody, buffer: LiveBuffer, decode: Decoding): Feed {
  const reader: Reader = body.join(() => ({
    taken: buffer.position,
    seen: reader.offset,
    spent: buffer.earliest > body.log.limit ? reader.offset : 0,
    busy: buffer.queue.pending > 0,
  }));
  const chunks = decode(chunksOf(body, reader, buffer));
  let reading: Promise<void> | undefined;
  const deliver = ({ done, value }: IteratorResult<Uint8Array, void>): void => {
    reading = undefined;
    if (done) buffer.end();
    else buffer.push(value);
  };
  return {
    request: () => void (reading ??= chunks.next().then(deliver, (error) => buffer.fail(error))),
    cancel: () => body.leave(reader),
    release: () => body.leave(reader),
  };
}

/** A new reader at the start of the body, or of what `decode` makes of it. Closing it ends it alone. */
export function openInput(body: SharedBody, options: LineOptions, decode?: Decoding): BufferedInputStream {
  const connect = (buffer: LiveBuffer): Feed => (decode ? decodedFeed(body, buffer, decode) : plainFeed(body, buffer));
  return new BufferedInputStream({ [feedInto]: connect } as unknown as ByteSource, options);
}
