import { checkType, describe } from '../checks.js';
import { UnsupportedEncodingException } from '../errors.js';

/**
 * A charset under its one canonical name: `utf-8`, `utf-16`, `utf-16be`, `utf-16le`, `utf-16le-bom`, `utf-32`,
 * `utf-32be`, `utf-32le`, `iso-8859-1`, `us-ascii`, or else the platform's name for it, such as `shift_jis`.
 */
export type Charset = string;

// Both tables match a name in lower case and without its punctuation.

/** The charsets that the platform lacks, or reads differently from Java. */
const JAVA_CHARSETS: readonly [RegExp, Charset][] = [
  [/^utf8$/, 'utf-8'],
  [/^(utf16|unicode(big)?)$/, 'utf-16'],
  [/^(x?utf16be|unicodebigunmarked|iso10646ucs2)$/, 'utf-16be'],
  [/^(x?utf16le|unicodelittleunmarked)$/, 'utf-16le'],
  [/^(xutf16lebom|unicodelittle)$/, 'utf-16le-bom'],
  [/^x?utf32(bebom)?$/, 'utf-32'],
  [/^x?utf32be$/, 'utf-32be'],
  [/^x?utf32le(bom)?$/, 'utf-32le'],
  [/^((iso)?88591(1987)?|(csiso)?l(atin)?1|(cp|ibm)?819|isoir100)$/, 'iso-8859-1'],
  [/^((cs|us)?ascii7?|(iso)?646(us|irv\d+)?|ansix34\d+|(cp|ibm)367|isoir6|us)$/, 'us-ascii'],
];

/** IBM's numbers for the parts of ISO 8859, each at the index of its part. */
const IBM_8859 = [0, 0, 912, 913, 914, 915, 1089, 813, 916, 920, 0, 0, 0, 0, 0, 923];

/** Java's names for the platform's charsets, rewritten into its labels one rule after another. */
const JAVA_LABELS: readonly [RegExp, string | ((match: string, number: string) => string)][] = [
  [/^(?:cp|ibm)?(813|9[12]\d|1089)$/, (_, number) => `8859${IBM_8859.indexOf(+number)}`],
  [/^cp(53(4[6-9]|5[03]))$/, (_, number) => `cp${+number - 4096}`],
  [/^(ibm1252|ansi1251)$/, (name) => `cp${name.slice(-4)}`],
  [/^((csiso)?latin[09]|iso885915fdis)$/, 'l9'],
  [/^(x|cs)?(iso)?8859/, 'iso-8859-'],
  [/^(x?(ms|windows|cp|mswin)936|x?euccn|gb2312(19)?80)$/, 'gbk'],
  [/^gb180302022$/, 'gb18030'],
  [/^(x?(ms|windows|cp)949|ksc56011987|5601)$/, 'euc-kr'],
  [/^(x?(ms|windows|cp)950|big5hk(scs)?)$/, 'big5'],
  [/^(x?(ms|windows|cp)874|tis620(2533)?)$/, 'tis-620'],
  [/^(x?(ms|windows|cp)932|cswindows31j)$/, 'sjis'],
  [/^(eucjis|extendedunixcodepackedformatforjapanese)$/, 'euc-jp'],
  [/^(iso2022jp|jis|(cs)?jisencoding)$/, 'iso-2022-jp'],
  [/^x?(euc|koi8)(..?)$/, '$1-$2'],
  [/^x?macroman$/, 'mac'],
  [/^x?maccyrillic$/, 'x-mac-cyrillic'],
];

function platformCharset(label: string): Charset | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

// Reads and writes of strings name the same charset again and again.
let lastName: unknown;
let lastCharset: Charset;

/** The charset that a Java name or a WHATWG label stands for; UTF-8 if there is no name. */
export function resolveCharset(name?: unknown): Charset {
  if (name === undefined) return 'utf-8';
  if (name === lastName) return lastCharset;
  const label = checkType('charset', name, 'string');
  const key = label.toLowerCase().replace(/[-_.:]/g, '');
  // The platform would trim white space, which no Java name has.
  const charset = /\s/.test(label)
    ? undefined
    : (JAVA_CHARSETS.find(([pattern]) => pattern.test(key))?.[1] ??
      platformCharset(label) ??
      platformCharset(JAVA_LABELS.reduce((text, [pattern, rewrite]) => text.replace(pattern, rewrite as string), key)));
  if (!charset)
    throw new UnsupportedEncodingException(`Unknown charset ${describe(label)}; use one that TextDecoder reads`);
  lastName = name;
  return (lastCharset = charset);
}

/** How many bytes a code unit of `charset` takes: 1, 2 or 4. */
export function unitSize(charset: Charset): number {
  return charset.startsWith('utf-') ? parseInt(charset.slice(4)) / 8 : 1;
}

/** Whether the code units of a UTF-16 or UTF-32 charset are little-endian when no BOM says otherwise. */
export function isLittleEndian(charset: Charset): boolean {
  return charset.includes('le');
}
