import { join } from '../support/bytes.js';

/** A zstd frame of one stored block, which needs no compressor. */
export function storedAsZstd(bytes) {
  const header = (bytes.length << 3) | 1;
  return join([[0x28, 0xb5, 0x2f, 0xfd, 0, 0x38, header & 0xff, (header >> 8) & 0xff, header >> 16], bytes]);
}
