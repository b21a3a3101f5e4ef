import { copyOf, targetOf, type Bytes } from '../../../core/bytes.js';

/** Copies what the host sends. As in a browser, an array of numbers is a `TypeError`. */
export function takeBytes(data: BufferSource): Bytes {
  return copyOf(targetOf('data', data));
}
