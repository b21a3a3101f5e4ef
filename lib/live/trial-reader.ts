import { EMPTY } from '../core/bytes.js';
import { DataInput, type Taken } from '../core/data-input.js';
import type { LiveBuffer } from './live-buffer.js';

/** Leaves a read whose bytes have yet to arrive. It never reaches a caller, so one will do, and no stack is taken. */
const NOT_YET = new Error();

/** Runs the synchronous typed reads over the bytes that have arrived, and consumes them only if a read succeeds. */
export class TrialReader extends DataInput implements Taken {
  bytes = EMPTY;
  view: DataView;
  index = 0;
  _consumed = 0;
  readonly #buffer: LiveBuffer;

  constructor(buffer: LiveBuffer) {
    super();
    this.#buffer = buffer;
    this.view = buffer.view;
  }

  /** The result of `read`, or `undefined` if it needs more bytes. */
  attempt<T>(read: (this: DataInput) => T): T | undefined {
    const buffer = this.#buffer;
    ({ bytes: this.bytes, view: this.view, index: this.index, position: this._consumed } = buffer);
    try {
      const value = read.call(this);
      buffer.pass(this.index - buffer.index);
      return value;
    } catch (error) {
      if (error !== NOT_YET) throw error;
    }
  }

  _takeBytes(size: number): Taken {
    if (!this.#buffer.has((this.index += size) - this.#buffer.index)) throw NOT_YET;
    return this;
  }

  _takeNumber(size: number): Taken {
    return this._takeBytes(size);
  }
}
