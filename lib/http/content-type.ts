/** The parts of a Content-Type header that decide how a body is read. */
export interface ContentType {
  /** The type and subtype in lower case, such as `text/plain`; empty without a header. */
  essence: string;
  /** The charset as it was declared, if it was. */
  charset: string | undefined;
}

/** A name, then a quoted value, which may hold `;` and be left open, or else a bare one. It never backtracks far. */
const PARAMETER = /;([^;=]*)(?:=[ \t]*(?:"((?:[^"\\]|\\.)*)"?|([^;,]*)))?/g;

/** Reads a Content-Type header. As in browsers, the first `charset` counts, and what cannot be read is ignored. */
export function parseContentType(header: string | null): ContentType {
  const essence = (header ?? '').split(/[;,]/, 1)[0].trim().toLowerCase();
  for (const [, name, quoted, bare] of header?.matchAll(PARAMETER) ?? []) {
    if (name.trim().toLowerCase() !== 'charset') continue;
    const charset = (quoted?.replace(/\\(.)/g, '$1') ?? bare)?.trim();
    if (charset) return { essence, charset };
  }
  return { essence, charset: undefined };
}
