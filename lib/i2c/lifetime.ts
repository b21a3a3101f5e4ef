import { ignore } from '../core/abort.js';
import { I2CException } from './i2c-exception.js';

/** The life of a device, of a bus on it, or of a bus within that one. Whatever ends one ends all below it. */
export class Lifetime {
  readonly children = new Set<Lifetime>();
  readonly ended: Promise<I2CException | undefined>;
  /** Why the adapter is taken to be gone. */
  loss: I2CException | undefined;
  /** The ways to reject the calls that are under way. */
  readonly pending = new Set<(reason: unknown) => void>();
  #end: (loss?: I2CException) => void = ignore;
  #parent: Lifetime | undefined;
  /** What calls are told once this is closed. */
  #refusal: string | undefined;

  constructor() {
    this.ended = new Promise((resolve) => (this.#end = resolve));
  }

  get open(): boolean {
    return !this.#refusal;
  }

  adopt(child: Lifetime): void {
    child.#parent = this;
    this.children.add(child);
    if (this.loss) child.lose(this.loss);
    if (this.#refusal) child.close(this.#refusal);
  }

  /** Throws once this is closed. */
  check(): void {
    if (this.#refusal) throw new I2CException('disconnected', this.#refusal);
  }

  /** Settles as `call` does, unless this is closed first. */
  guard<T>(call: (reject: (reason: unknown) => void) => Promise<T>): Promise<T> {
    let fail: (reason: unknown) => void;
    return new Promise<T>((resolve, reject) => {
      this.check();
      this.pending.add((fail = reject));
      call(reject).then(resolve, reject);
    }).finally(() => this.pending.delete(fail));
  }

  /** Later calls are still tried, and fail by themselves. */
  lose(loss: I2CException): void {
    this.#end((this.loss ??= loss));
    for (const child of this.children) child.lose(loss);
  }

  close(refusal = 'The bus is closed; open the adapter again'): void {
    this.#refusal ??= refusal;
    this.#end();
    this.#parent?.children.delete(this);
    for (const reject of this.pending) reject(new I2CException('disconnected', refusal));
    for (const child of this.children) child.close(refusal);
  }
}
