/** The parts of a Content-Type header that decide how a body is read. */
export interface ContentType {
  /** The one media type that counts, with its parameters. */
  value: string;
  /** The type and subtype in lower case, such as `text/plain`; empty without a header. */
  essence: string;
  /** The charset as it was declared, if it was. */
  charset: string | undefined;
}

/** A member of a list, in which a quoted comma ends nothing. */
const MEMBER = /(?:[^",]|"(?:[^"\\]|\\.)*"?)+/g;

/** A name, then a quoted value, which may hold `;` and be left open, or else a bare one. It never backtracks far. */
const PARAMETER = /;([^;=]*)(?:=[ \t]*(?:"((?:[^"\\]|\\.)*)"?|([^;]*)))?/g;

const ESSENCE = /^(?!\*\/\*$)[\w!#-'*+.^`|~-]+\/[\w!#-'*+.^`|~-]+$/;

/** A parameter of one media type. As in browsers, the first of its name counts, and what cannot be read is ignored. */
export function parameterOf(type: string, wanted: string): string | undefined {
  for (const [, name, quoted, bare] of type.matchAll(PARAMETER)) {
    const value = (quoted?.replace(/\\(.)/g, '$1') ?? bare)?.trim();
    if (value && name.trim().toLowerCase() === wanted) return value;
  }
}

function parseOne(member: string): ContentType {
  const essence = member.split(';', 1)[0].trim().toLowerCase();
  return { value: member.trim(), essence, charset: parameterOf(member, 'charset')?.replace(/^'(.+)'$/, '$1') };
}

/** Reads Content-Type as Fetch extracts it: of several the last valid one counts, and a repeated type keeps its charset. */
export function parseContentType(header: string | null | undefined): ContentType {
  const all = (header?.match(MEMBER) ?? ['']).map(parseOne);
  const valid = all.filter(({ essence }) => ESSENCE.test(essence));
  const last = valid.at(-1) ?? all[0];
  const charset = valid[valid.findLastIndex(({ essence }) => essence !== last.essence) + 1]?.charset;
  return charset && !last.charset ? { ...last, value: `${last.value};charset=${charset}`, charset } : last;
}
