// A frame is a 32-bit length and then that many bytes of UTF-8.
import { LimitExceededException, type BufferedInputStream, type BufferedOutputStream } from 'bytewell';

const HEADER_SIZE = 4;
const MAX_FRAME_SIZE = 1 << 20;

/** Adds a frame to the output, which sends it at the next `flush`. */
export function writeFrame(output: BufferedOutputStream, text: string): void {
  const payload = new TextEncoder().encode(text);
  output.writeInt(payload.length);
  output.write(payload);
}

/** The next frame, or `null` after the last. If it times out, nothing is consumed, and it can be called again. */
export async function readFrame(input: BufferedInputStream): Promise<string | null> {
  if ((await input.peek(1)).length === 0) return null;
  input.mark(HEADER_SIZE);
  try {
    const size = await input.readUnsignedInt();
    if (size <= MAX_FRAME_SIZE) return await input.readString(size);
    throw new LimitExceededException(`A frame of ${size} bytes is over the limit of ${MAX_FRAME_SIZE}`, MAX_FRAME_SIZE);
  } catch (error) {
    // The read that failed took nothing, so only the header has to go back.
    input.reset();
    throw error;
  }
}
