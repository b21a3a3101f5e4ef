import { targetOf, type Bytes, type ByteTarget } from '../core/bytes.js';
import {
  checkInteger,
  checkLimit,
  checkOptions,
  checkType,
  outOfRange,
  refuseAsBody,
  wrongType,
} from '../core/checks.js';
import { EOFException, IOException } from '../core/errors.js';
import { dispose, standIn } from '../core/symbols.js';
import { cutLine } from '../core/text/cut-line.js';
import { LineScanner, type TextOptions } from '../core/text/line-scanner.js';
import { checkBanks, findByName, findListed, findNext, type Banks, type Place } from './banks.js';
import { findCodePage, lineInCodePage } from './code-pages.js';
import { quote } from './entry.js';
import { OpenEntry } from './open-entry.js';

/** How a resource reads lines. */
export interface ResourceOptions extends TextOptions {
  /** The most bytes in a line, which is cut there, between characters; 1 MiB by default. */
  bufferSize?: number | undefined;
}

const LATIN_1 = 'iso-8859-1';

function findStart(banks: Banks, target: unknown): Place {
  if (typeof target === 'string') {
    const place = findByName(banks, target);
    if (place) return place;
    throw new IOException(`No archive has a resource called ${quote(target)}; give its whole path`);
  }
  const expected = 'a name, Resource.ROMACCESS or Resource.FLASHACCESS';
  if (typeof target !== 'number') throw wrongType('The resource to open', expected, target);
  if (target !== Resource.ROMACCESS && target !== Resource.FLASHACCESS) throw outOfRange('access', expected, target);
  const bank = target === Resource.ROMACCESS ? 'rom' : 'flash';
  const place = findListed(checkBanks(banks)[bank], 0);
  if (place) return place;
  throw new IOException(`The ${bank} bank has nothing to list; add a listable archive, or open a resource by name`);
}

/**
 * One entry of an archive, open for reading, which can move on to the others. All reads share one position.
 *
 * @example
 * const title = new Resource(banks, 'readme.txt').readLine();
 * for (let r: Resource | null = new Resource(banks, Resource.ROMACCESS); r; r = r.next() ?? r.nextArchive()) {
 *   console.log(r.getName(), r.length());
 * }
 */
export class Resource {
  /** Opens the first resource of the `rom` bank. */
  static readonly ROMACCESS = 0;
  /** Opens the first resource of the `flash` bank. */
  static readonly FLASHACCESS = 1;
  /** The characters that end a line. */
  static readonly LF_CHARS = '\r\n';

  readonly #text: TextOptions;
  readonly #codePage: string | undefined;
  readonly #bufferSize: number;
  #place: Place;
  #open: OpenEntry;
  #scanner: LineScanner | undefined;

  /**
   * Opens the resource of a name, looking in flash before ROM, or the first that can be listed in a bank. Throws
   * `IOException` if there is none.
   */
  constructor(banks: Banks, nameOrAccess: string | number, options?: ResourceOptions) {
    const { charset, fatal, bufferSize } = checkOptions(options);
    this.#codePage = findCodePage(charset);
    this.#scanner = new LineScanner((this.#text = { charset: this.#codePage ? LATIN_1 : charset, fatal }));
    this.#bufferSize = checkLimit('bufferSize', bufferSize, 1 << 20);
    if (bufferSize === 0) throw outOfRange('bufferSize', 'at least 1', bufferSize);
    this.#place = findStart(banks, nameOrAccess);
    this.#open = new OpenEntry(this.#place.entry);
  }

  /** The name of the current entry: its whole path, less `.class` if it ends in that. */
  getName(): string {
    return this.#open.entry.name;
  }

  /** The number of bytes in the current entry. */
  length(): number {
    return this.#open.entry.data.size;
  }

  /** The index of the next byte. */
  get position(): number {
    return this.#open.position;
  }

  /** Moves to the next entry of the archive and returns itself, or stays and returns `null` if none can be listed. */
  next(): this | null {
    return this.#moveTo(findNext(this.#place));
  }

  /** Moves to the first entry of the bank's next archive that has any to list, or stays and returns `null`. */
  nextArchive(): this | null {
    return this.#moveTo(findListed(this.#place.archives, this.#place.archive + 1));
  }

  /** Brings the current entry into memory, and checks it. Over a Blob, the synchronous reads need this first. */
  async load(): Promise<this> {
    await this.#open.load();
    return this;
  }

  /** Reads one byte: 0 to 255. Throws `EOFException` at the end. */
  read(): number;
  /** Reads into `buffer`, or into `length` bytes of it from `start`. Returns the count, or throws at the end. */
  read(buffer: ByteTarget, start?: number, length?: number): number;
  read(buffer?: ByteTarget, start?: number, length?: number): number {
    const open = this.#open;
    if (buffer === undefined && start === undefined) {
      const content = open.content();
      if (open.position >= content.length) throw this.#endOfEntry();
      return content[open.position++];
    }
    const target = targetOf('buffer', buffer, start, length);
    const { position } = open;
    const count = Math.min(target.length, this.length() - position);
    if (count === this.length()) open.lend((content) => target.set(content));
    else target.set(open.content().subarray(position, position + count));
    if (count === 0 && target.length > 0) throw this.#endOfEntry();
    open.position += count;
    return count;
  }

  /** Reads all that is left, which may be nothing. */
  readAllBytes(): Bytes {
    const open = this.#open;
    const bytes = open.rest();
    open.position += bytes.length;
    return bytes;
  }

  /** Reads a line, without its LF, CRLF or CR, or gives `null` at the end. A BOM chooses the charset, and is dropped. */
  readLine(): string | null {
    const open = this.#open;
    this.#scanner ??= new LineScanner(this.#text);
    const { line, next } = cutLine(this.#scanner, open.content(), open.position, this.#bufferSize);
    // A BOM may have chosen another charset.
    const page = this.#scanner.charset === LATIN_1 && this.#codePage;
    const text = line && page ? lineInCodePage(page, line, this.#text.fatal) : line;
    open.position = next;
    return text;
  }

  /** The lines that are left, as {@link readLine} gives them. */
  *lines(): IterableIterator<string> {
    for (let line; (line = this.readLine()) !== null;) yield line;
  }

  /** Moves `offset` bytes on from the start if `absolute`, or else from the position, and returns the new position. */
  seek(offset: number, absolute: boolean): number {
    checkInteger('offset', offset, -Infinity);
    const position = (checkType('absolute', absolute, 'boolean') ? 0 : this.position) + offset;
    if (position >= 0 && position <= this.length()) return (this.#open.position = position);
    throw new IOException(`Position ${position} is outside ${quote(this.getName())}; seek from 0 to ${this.length()}`);
  }

  /**
   * The unread bytes as a stream, which inflates as it goes, in constant memory and whatever `maxEntrySize` is. It shares
   * the position until the resource moves, and then finishes its own entry. Its last chunk comes once the entry has
   * been checked. After it has ended or been cancelled, the property gives a new one.
   */
  get readable(): ReadableStream<Bytes> {
    return this.#open.readable;
  }

  /** Frees the content, and fails all reads until the next move. The other methods still work. */
  close(): void {
    this.#open.close();
  }

  /** Calls {@link close}, for `using`. */
  [dispose](): void {
    this.close();
  }

  /** Throws, so that `fetch` cannot send this object as text. */
  [Symbol.toPrimitive](): never {
    return refuseAsBody();
  }

  /** @internal */
  [standIn](): unknown {
    return this.#open.fork();
  }

  #moveTo(place: Place | undefined): this | null {
    if (!place) return null;
    this.#place = place;
    this.#open = new OpenEntry(place.entry);
    this.#scanner = undefined;
    return this;
  }

  #endOfEntry(): EOFException {
    return new EOFException(
      `All ${this.length()} bytes of ${quote(this.getName())} have been read; seek to read again`,
    );
  }
}
