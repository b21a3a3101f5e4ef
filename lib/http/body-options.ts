import { checkOptions, checkSignal, checkType } from '../core/checks.js';

/** The options of `bodyInit`: those of `fetch`, and three more. */
export interface BodyOptions extends Omit<RequestInit, 'body'> {
  /** Streams the body where the runtime can, in place of collecting it in a Blob. Chromium needs HTTP/2 for it. */
  stream?: boolean | undefined;
  /** The exact Content-Type. A Blob's own would be put in lower case, which breaks a multipart boundary. */
  type?: string | undefined;
  /** Gets the number of bytes so far: those that `fetch` has taken from a stream, or those collected for a Blob. */
  onProgress?: ((bytes: number) => void) | undefined;
}

/** Checks the options before anything is locked or read. */
export function checkBodyOptions<T extends BodyOptions>(given: T | undefined): Partial<T> {
  const options = checkOptions(given);
  const { stream, type, onProgress, signal } = options;
  if (stream !== undefined) checkType('stream', stream, 'boolean');
  if (type !== undefined) checkType('type', type, 'string');
  if (onProgress !== undefined) checkType('onProgress', onProgress, 'function');
  checkSignal(signal);
  return options;
}
