const stringOf = String.fromCharCode;

/** The longest text that {@link decodeTinyAscii} takes. */
export const TINY_TEXT = 16;

/**
 * The string of `size` bytes from `at`, or nothing unless all are ASCII. Most names and keys are this short. It is
 * written out because a call with just its arguments takes three fifths of the time of one with an array of them.
 */
export function decodeTinyAscii(bytes: Uint8Array, at: number, size: number): string | undefined {
  if (size === 0) return '';
  let bits = 0;
  const a = bytes[at];
  bits |= a;
  if (size === 1) return bits > 0x7f ? undefined : stringOf(a);
  const b = bytes[at + 1];
  bits |= b;
  if (size === 2) return bits > 0x7f ? undefined : stringOf(a, b);
  const c = bytes[at + 2];
  bits |= c;
  if (size === 3) return bits > 0x7f ? undefined : stringOf(a, b, c);
  const d = bytes[at + 3];
  bits |= d;
  if (size === 4) return bits > 0x7f ? undefined : stringOf(a, b, c, d);
  const e = bytes[at + 4];
  bits |= e;
  if (size === 5) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e);
  const f = bytes[at + 5];
  bits |= f;
  if (size === 6) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f);
  const g = bytes[at + 6];
  bits |= g;
  if (size === 7) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g);
  const h = bytes[at + 7];
  bits |= h;
  if (size === 8) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h);
  const i = bytes[at + 8];
  bits |= i;
  if (size === 9) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h, i);
  const j = bytes[at + 9];
  bits |= j;
  if (size === 10) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h, i, j);
  const k = bytes[at + 10];
  bits |= k;
  if (size === 11) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h, i, j, k);
  const l = bytes[at + 11];
  bits |= l;
  if (size === 12) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h, i, j, k, l);
  const m = bytes[at + 12];
  bits |= m;
  if (size === 13) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h, i, j, k, l, m);
  const n = bytes[at + 13];
  bits |= n;
  if (size === 14) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
  const o = bytes[at + 14];
  bits |= o;
  if (size === 15) return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
  const p = bytes[at + 15];
  bits |= p;
  return bits > 0x7f ? undefined : stringOf(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
}
