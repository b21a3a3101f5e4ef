// The runtimes' own parsers read every field as UTF-8, and have no limit on the number of fields.
import type { Bytes } from '../core/bytes.js';
import { unitSize, resolveCharset } from '../core/text/charset.js';
import { lowBytes } from '../core/text/encode.js';
import { stringOfUnits } from '../core/text/strings.js';
import { decodeBody } from './body-text.js';
import { parseContentType } from './content-type.js';
import { unescaped } from './url-encoded.js';

/** Browsers put a backslash in a name as it is, so only a quote before `;` or the end closes a value. */
const DISPOSITION_PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"(.*?)(?:"\s*(?=;|$)|$)|([^;]*))/g;

function malformed(fault: string): TypeError {
  return new TypeError(`The multipart body has ${fault}`);
}

/** The index of `text`, or -1. It takes linear time for a text that has its first character at most twice. */
function find(bytes: Uint8Array, text: string, from: number): number {
  for (let at = from; (at = bytes.indexOf(text.charCodeAt(0), at)) >= 0; at++) {
    if (startsWith(bytes, text, at)) return at;
  }
  return -1;
}

function startsWith(bytes: Uint8Array, text: string, at: number): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** What lies between the boundaries, each from the end of its boundary's line. */
function* partsOf(body: Bytes, boundary: string): Iterable<Bytes> {
  const delimiter = `\r\n--${boundary}`;
  let at = startsWith(body, `--${boundary}`, 0) ? -2 : find(body, delimiter, 0);
  while (at !== -1) {
    const start = at + delimiter.length;
    if (startsWith(body, '--', start)) return;
    at = find(body, delimiter, start);
    if (at >= 0) yield body.subarray(start, at);
  }
  throw malformed('no closing boundary');
}

/** The fields of a multipart form, in order. Text is in its part's charset, or else in `declared`. */
export function* parseMultipart(
  body: Bytes,
  declared: string | undefined,
  fatal: boolean,
  boundary: string | undefined,
): Iterable<[name: string, value: string | File]> {
  if (!boundary) throw malformed('no boundary in its Content-Type');
  // Headers are ASCII at least, so they cannot be in UTF-16.
  const nameCharset = unitSize(resolveCharset(declared)) === 1 ? declared : undefined;
  const decodeName = (name: string): string =>
    (/[^ -~]/.test(name) ? decodeBody(lowBytes(name), nameCharset, fatal) : name)
      .replace(/%(0a|0d|22)/gi, decodeURIComponent)
      .replaceAll('\\"', '"');

  for (const part of partsOf(body, boundary)) {
    const headEnd = find(part, '\r\n\r\n', 0);
    // A part without content may lack the empty line.
    const head = stringOfUnits(headEnd < 0 ? part : part.subarray(0, headEnd));
    const header = (name: string): string | undefined => RegExp(`^content-${name}:(.*)`, 'im').exec(head)?.[1].trim();
    const parameters = new Map<string, string>();
    for (const [, key, quoted, bare] of header('disposition')?.matchAll(DISPOSITION_PARAMETER) ?? []) {
      parameters.set(key.toLowerCase(), quoted ?? bare.trim());
    }
    const name = parameters.get('name');
    if (name === undefined) throw malformed('a part without a name');

    let content = part.subarray(headEnd < 0 ? part.length : headEnd + 4);
    if (header('transfer-encoding') === 'base64') content = fromBase64(content);
    const type = header('type');
    const [, charset, escapedName] = /^(.+?)'.*?'(.*)/.exec(parameters.get('filename*') ?? '') ?? [];
    const plainName = parameters.get('filename') ?? parameters.get('filename*');
    const filename = charset ? decodeBody(unescaped(escapedName), charset, fatal) : plainName && decodeName(plainName);
    yield [
      decodeName(name),
      filename === undefined
        ? decodeBody(content, parseContentType(type).charset ?? declared, fatal)
        : new File([content], filename, { type: type ?? 'text/plain' }),
    ];
  }
}

function fromBase64(content: Uint8Array): Bytes {
  try {
    return lowBytes(atob(stringOfUnits(content)));
  } catch {
    throw malformed('a part that is not base64');
  }
}
