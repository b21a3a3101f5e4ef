import { bytesOf, concat, isByteInput, isByteTarget, type ByteInput } from '../core/bytes.js';
import { checkType, hasMethod, outOfRange, tagOf, wrongType } from '../core/checks.js';
import { limitExceeded } from '../core/errors.js';
import { encodeText } from '../core/text/encode.js';
import type { ArchiveSettings } from './archive-options.js';
import { Catalog, type Records } from './catalog.js';
import { quote, type EntryData } from './entry.js';
import { hashName } from './name-index.js';
import { crc32 } from './zip/crc32.js';
import { STORED } from './zip/format.js';

/** Contents by name, text being stored as UTF-8. Pairs, as a `Map` has them, keep names such as `10` and `2` in order. */
export type Files = Readonly<Record<string, string | ByteInput>> | Iterable<readonly [string, string | ByteInput]>;

function pairsOf(files: unknown): unknown[] {
  if (typeof files === 'object' && !isByteTarget(files)) {
    if (hasMethod<Iterable<unknown>>(files, Symbol.iterator)) return [...files];
    if (files && /^(Object|Module)$/.test(tagOf(files))) return Object.entries(files);
  }
  throw wrongType('files', 'an object or a Map of contents by name (for a ZIP file, use fromZip)', files);
}

function checkFile(pair: unknown): { path: string; content: Uint8Array } {
  if (!Array.isArray(pair)) throw wrongType('Each element of files', 'a name and a content', pair);
  const path = checkType('The name of a file', pair[0], 'string');
  const content: unknown = pair[1];
  if (/(^|[/\\])$/.test(path)) throw outOfRange('The name of a file', 'neither empty nor a directory', path);
  if (typeof content === 'string') return { path, content: encodeText(content, 'utf-8') };
  if (!isByteInput(content)) throw wrongType(`The content of ${quote(path)}`, 'a string or bytes', content);
  return { path, content: bytesOf(quote(path), content) };
}

/** A catalog over a copy of `files`, laid end to end. */
export function catalogOfFiles(files: unknown, { listable, maxEntries, maxEntrySize }: ArchiveSettings): Catalog {
  const pairs = pairsOf(files);
  if (pairs.length > maxEntries) throw limitExceeded('maxEntries', maxEntries, pairs.length);
  const checked = pairs.map(checkFile);
  const store = concat(checked.map(({ content }) => content));
  let end = 0;
  const data = checked.map(({ content }): EntryData => {
    const [offset, size] = [end, content.length];
    end += size;
    return {
      size,
      compressedSize: size,
      crc: crc32(content),
      method: STORED,
      encrypted: false,
      isLink: false,
      offset,
      rawName: undefined,
    };
  });
  const paths = checked.map(({ path }) => path);
  const records: Records = {
    count: paths.length,
    pathOf: (record) => paths[record],
    hashOf: (record) => hashName(paths[record]),
    dataOf: (record) => data[record],
  };
  return new Catalog(records, { store, dataEnd: end, maxEntrySize }, listable);
}
