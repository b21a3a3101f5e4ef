import { checkLimit } from '../core/checks.js';
import { limitExceeded } from '../core/errors.js';
import { mayBecomeBom } from '../core/text/bom.js';
import { CR, LineScanner, type TextOptions } from '../core/text/line-scanner.js';
import type { ReadBuffer } from './read-buffer.js';

/** How a `BufferedInputStream` reads lines. */
export interface LineOptions extends TextOptions {
  /** The most bytes in a line, not counting its end; 16 MiB by default. */
  maxLineLength?: number | undefined;
}

/** Makes the attempt behind `readLine` for one stream: it gives a line, `null` at the end, or else `undefined`. */
export function lineAttempt(options?: LineOptions): (buffer: ReadBuffer) => string | null | undefined {
  const scanner = new LineScanner(options);
  const maxLength = checkLimit('maxLineLength', options?.maxLineLength, 16 << 20);
  // How much of the line at a position is known to have no end, so that one in tiny chunks is searched only once.
  let searchedPosition = 0;
  let searched = 0;

  return (buffer) => {
    const { bytes, index, ended, available } = buffer;
    let { position } = buffer;
    let from = index;
    if (position === 0) {
      const head = buffer.peek(available);
      if (!ended && mayBecomeBom(head)) return;
      from += position = scanner.readBom(head);
    }
    const to = index + available;
    let end = scanner.findEnd(bytes, position === searchedPosition ? from + searched : from, to);
    searchedPosition = position;
    searched = end - from;
    if (searched > maxLength) throw limitExceeded('maxLineLength', maxLength, searched);

    const terminated = end + scanner.unit <= to;
    if (!terminated) {
      if (!ended) return;
      end = to;
    }
    const line = from < to ? scanner.decode(bytes, from, end, position, to) : null;
    buffer.pass(end - index + (terminated ? scanner.unit : 0));
    if (terminated && scanner.unitAt(bytes, end) === CR) buffer.dropLineFeed(scanner);
    return line;
  };
}
