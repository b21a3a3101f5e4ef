import type { Bytes } from '../core/bytes.js';

/** What a context gives to a stream that decodes or encodes for it. */
export interface Loan {
  /** Whether the stream closes its other end when it finishes. */
  readonly managed: boolean;
  /** Aborted when the context closes. */
  readonly recalled: AbortSignal;
  /** The buffer, or an error once it has been taken back. Ask at each use, since that may happen during a wait. */
  buffer(): Bytes;
  /** Gives the buffer back. */
  release(): void;
}
