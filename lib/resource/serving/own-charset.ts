import { findBom } from '../../core/text/bom.js';
import { stringOfUnits } from '../../core/text/strings.js';

/** How far into a file its charset is looked for. HTML asks for 1,024 bytes, and browsers forgive more. */
export const HEAD_SIZE = 4096;

// A label has none but these characters, so nothing else of a file can reach a header.
const CSS_RULE = /^@charset "([\w.:-]+)";/;
const XML_DECLARATION = /^<\?xml\s[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']/;
const CHARSET_PARAMETER = /charset\s*=\s*["']?\s*([\w.:-]+)/;

/** A comment, an element whose content is not markup, or any other tag, with its name and its attributes. */
const MARKUP =
  /<!--[^]*?(?:-->|$)|<(script|style|title)\b[^]*?(?:<\/\1|$)|<([a-z]+)((?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*)/g;
const ATTRIBUTE = /([^\s/=]+)\s*=\s*("[^"]*"|'[^']*'|\S*)/g;

/** The labels in the `meta` elements of a page. */
function metaLabels(page: string): (string | undefined)[] {
  const metas = [...page.toLowerCase().matchAll(MARKUP)].filter((match) => match[2] === 'meta');
  return metas.map((meta) => {
    const attributes = new Map(Array.from(meta[3].matchAll(ATTRIBUTE), ([, name, value]) => [name, value]));
    const isPragma = attributes.get('http-equiv')?.includes('content-type');
    const source = attributes.has('charset')
      ? `charset=${attributes.get('charset')}`
      : isPragma && attributes.get('content');
    return CHARSET_PARAMETER.exec(source || '')?.[1];
  });
}

/** Whether browsers heed a label. One that could be read as ASCII is wrong if it says UTF-16. */
function isHeeded(label: string | undefined): boolean {
  try {
    return label !== undefined && !new TextDecoder(label).encoding.startsWith('utf-16');
  } catch {
    // Node lacks this one.
    return label === 'iso-8859-16';
  }
}

/** The charset that a text file of this media type names for itself in `head`, its first bytes, or else UTF-8. */
export function charsetOf(type: string, head: Uint8Array): string {
  const bom = findBom(head);
  if (bom) return bom.charset;
  if (!/css|html|xml/.test(type)) return 'utf-8';
  const text = stringOfUnits(head.subarray(0, HEAD_SIZE));
  const declared = (type === 'text/css' ? CSS_RULE : XML_DECLARATION).exec(text)?.[1].toLowerCase();
  return [...(type === 'text/html' ? metaLabels(text) : []), declared].find(isHeeded) ?? 'utf-8';
}
