import { UnsupportedEncodingException } from '../core/errors.js';
import { openSource, type ChunkReader } from '../core/streams/source.js';
import { nodeProcess } from './runtime.js';

/** The two ends of one of the runtime's decompressors. */
export interface Decompressor {
  input: Pick<WritableStreamDefaultWriter, 'write' | 'close'>;
  output: Pick<ChunkReader, 'read'>;
}

interface ZlibStream {
  write(bytes: Uint8Array, done: () => void): void;
  end(): void;
  /** How much of its input it has used. */
  bytesWritten: number;
}

/** Node's `DecompressionStream` lacks these, or holds up to a gigabyte of output that nobody has asked for. */
const IN_ZLIB: Partial<Record<string, string>> = { br: 'createBrotliDecompress', zstd: 'createZstdDecompress' };

function fromZlib(coding: string): Decompressor | undefined {
  const zlib = nodeProcess()?.getBuiltinModule?.('zlib') as Partial<Record<string, () => ZlibStream>> | undefined;
  const stream = zlib?.[IN_ZLIB[coding] ?? '']?.();
  if (!stream) return;
  const output = openSource(stream);
  let written = 0;
  // Its errors come out at the other end.
  const write = (bytes: Uint8Array): Promise<void> => {
    written += bytes.length;
    return new Promise((resolve) => stream.write(bytes, () => resolve()));
  };
  const read: ChunkReader['read'] = async () => {
    const result = await output.read();
    // It would end in silence at what follows the first frame.
    if (result.done && stream.bytesWritten < written) throw new Error('Bytes follow the end');
    return result;
  };
  return { input: { write, close: async () => stream.end() }, output: { read } };
}

function fromWeb(format: string): Decompressor {
  const { readable, writable } = new DecompressionStream(format as CompressionFormat);
  return { input: writable.getWriter(), output: readable.getReader() };
}

/** A decompressor for a body in the HTTP content coding `coding`, which starts with `head`. */
export function openDecompressor(coding: string, head: Uint8Array): Decompressor {
  // Some clients leave out the zlib header of deflate.
  const raw = coding === 'deflate' && (head[0] & 0xf) !== 8;
  try {
    return fromZlib(coding) ?? fromWeb(raw ? 'deflate-raw' : coding === 'br' ? 'brotli' : coding);
  } catch (cause) {
    throw new UnsupportedEncodingException(`This runtime cannot undo the Content-Encoding ${coding}`, { cause });
  }
}
