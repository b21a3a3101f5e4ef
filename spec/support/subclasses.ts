import { InputStream, OutputStream } from 'bytewell';
import { join } from './bytes.js';

/** A user's source, which gives its bytes a few at a time at first, and then in larger runs. */
export class Trickle extends InputStream {
  position = 0;
  closed = false;

  constructor(readonly bytes) {
    super();
  }

  readInto(target) {
    const most = this.position < 400 ? 1 + (this.position % 3) : 30_000;
    const piece = this.bytes.subarray(this.position, this.position + Math.min(target.length, most));
    target.set(piece);
    this.position += piece.length;
    return piece.length || -1;
  }

  close() {
    this.closed = true;
  }
}

/** A user's sink, which notes what is done to it. */
export class Ledger extends OutputStream {
  pieces = [];
  calls = [];

  writeFrom(bytes) {
    this.pieces.push(new Uint8Array(bytes));
  }

  flush() {
    this.calls.push('flush');
  }

  close() {
    this.calls.push('close');
  }

  toByteArray() {
    return join(this.pieces);
  }
}
