import { findBom } from '../core/text/bom.js';
import { LineScanner } from '../core/text/line-scanner.js';

/** The text of a body, by the rules of the line readers. */
export function decodeBody(body: Uint8Array, declared: string | undefined, fatal: boolean): string {
  // A BOM makes even an unknown charset harmless.
  const scanner = new LineScanner({ charset: findBom(body) ? undefined : declared, fatal });
  const start = scanner.readBom(body);
  return scanner.decode(body, start, body.length, start);
}
