import { copyOf, targetOf, type Bytes, type ByteTarget } from '../../../core/bytes.js';

/** Copies what the host sends. As in a browser, an array of numbers is a `TypeError`. */
export function takeBytes(data: ByteTarget): Bytes {
  return copyOf(targetOf('data', data));
}
