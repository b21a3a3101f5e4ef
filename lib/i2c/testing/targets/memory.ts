import { bytesOf, type ByteInput, type Bytes } from '../../../core/bytes.js';

/** A chip's memory: `content`, and then `blank` bytes up to `size`. */
export function memoryOf(size: number, blank: number, content: ByteInput = []): Bytes {
  const bytes = bytesOf('content', content);
  if (bytes.length > size) throw new RangeError(`content has ${bytes.length} bytes, and the chip holds only ${size}`);
  const memory = new Uint8Array(size).fill(blank);
  memory.set(bytes);
  return memory;
}
