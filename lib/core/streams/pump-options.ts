import { checkOptions, checkSignal, checkType } from '../checks.js';

/** The options of a call that moves a whole stream: `readFrom`, `writeTo` or `transferTo`. */
export interface PumpOptions {
  /** Stops the pump, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Called after each chunk, with the number of bytes moved so far. */
  onProgress?: ((bytes: number) => void) | undefined;
  /** Closes the destination at the end. If the pump fails, a destination stream is aborted instead. */
  close?: boolean | undefined;
}

/** Checks the options before anything is locked or moved. */
export function checkPumpOptions(options: PumpOptions | undefined): PumpOptions {
  const { signal, onProgress, close = false } = checkOptions(options);
  if (onProgress !== undefined) checkType('onProgress', onProgress, 'function');
  return { signal: checkSignal(signal), onProgress, close: checkType('close', close, 'boolean') };
}
