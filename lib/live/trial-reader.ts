import { EMPTY } from '../core/bytes.js';
import { DataInput, type Ahead } from '../core/data-input.js';
import type { LiveBuffer } from './live-buffer.js';

/** Leaves a read whose bytes have yet to arrive. It never reaches a caller, so one will do, and no stack is taken. */
const NOT_YET = new Error();

/** Runs the synchronous typed reads over the bytes that have arrived, and consumes them only if a read succeeds. */
export class TrialReader extends DataInput implements Ahead {
  bytes = EMPTY;
  view: DataView;
  /** How many bytes this try has passed. */
  #passed = 0;
  readonly #buffer: LiveBuffer;

  constructor(buffer: LiveBuffer) {
    super();
    this.#buffer = buffer;
    this.view = buffer.view;
  }

  /** The result of `read`, or `undefined` if it needs more bytes. */
  attempt<T>(read: (this: DataInput) => T): T | undefined {
    const buffer = this.#buffer;
    this.bytes = buffer.bytes;
    this.view = buffer.view;
    this.#passed = 0;
    try {
      const value = read.call(this);
      buffer.pass(this.#passed);
      return value;
    } catch (error) {
      if (error !== NOT_YET) throw error;
    }
  }

  pass(size: number): number {
    return this.#buffer.index + (this.#passed += size) - size;
  }

  _position(): number {
    return this.#buffer.position;
  }

  _bytesAhead(size: number): Ahead {
    if (!this.#buffer.has(this.#passed + size)) throw NOT_YET;
    return this;
  }

  _numberAhead(size: number): Ahead {
    return this._bytesAhead(size);
  }
}
