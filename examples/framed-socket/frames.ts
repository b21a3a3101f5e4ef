// A frame is a 32-bit length and then that many bytes.
import {
  DataOutputStream,
  FastByteArrayOutputStream,
  LimitExceededException,
  type BufferedInputStream,
  type Bytes,
} from 'bytewell';

const HEADER_SIZE = 4;
const MAX_FRAME_SIZE = 1 << 20;

export function encodeFrame(payload: Uint8Array): Bytes {
  using sink = new FastByteArrayOutputStream();
  const output = new DataOutputStream(sink);
  output.writeInt(payload.length);
  output.write(payload);
  return sink.toByteArray();
}

/** The next frame, or `null` after the last. If it times out, nothing is consumed, and it can be called again. */
export async function readFrame(input: BufferedInputStream): Promise<Bytes | null> {
  if ((await input.peek(1)).length === 0) return null;
  input.mark(HEADER_SIZE);
  const size = await input.readUnsignedInt();
  // Each read is all or nothing, so the header goes back, to be read in one with its payload.
  input.reset();
  if (size > MAX_FRAME_SIZE) {
    throw new LimitExceededException(`A frame of ${size} bytes is over the limit of ${MAX_FRAME_SIZE}`, MAX_FRAME_SIZE);
  }
  return (await input.readFully(HEADER_SIZE + size)).subarray(HEADER_SIZE);
}
