import { ignore } from '../core/abort.js';
import { blobOf, bytesOf, isByteInput } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { checkOptions, checkType } from '../core/checks.js';
import { IOException, ZipException } from '../core/errors.js';
import type { ByteSource } from '../core/streams/source.js';
import { checkArchiveOptions, type ArchiveOptions } from './archive-options.js';
import { checkSource, collect, isSliceable } from './archive-source.js';
import { Archive } from './archive.js';
import type { Catalog } from './catalog.js';
import { quote, type Entry } from './entry.js';
import { scanContent } from './entry-reader.js';
import { bySlot, keyOf, listNames, positionOf, responseOf, type Slot } from './flash-format.js';
import { Positions } from './flash-positions.js';
import { readingAhead, readLater, type Reading } from './store.js';
import { isShort, readContent } from './zip/content.js';

const READ_AHEAD = 1 << 20;

/** Checks the short entries, and gives the others. */
function* verifyShort(catalog: Catalog): Reading<Entry[]> {
  const long = [];
  for (let entry = catalog.next(); entry; entry = catalog.next(entry)) {
    if (isShort(entry)) yield* readContent(entry, ignore);
    else long.push(entry);
  }
  return long;
}

async function verify(zip: Blob, options: ArchiveOptions): Promise<void> {
  const { catalog } = await Archive.open(zip, options);
  const long = await readLater(zip, readingAhead(verifyShort(catalog), READ_AHEAD, zip.size));
  for (const entry of long) await scanContent(entry, ignore);
}

async function toBlob(zip: ByteSource, maxSize: number | undefined): Promise<Blob> {
  if (isSliceable(zip)) return zip;
  checkSource(zip);
  // The browser may keep this one on disk, however large it is, but cannot be told to stop.
  return zip instanceof Response && (maxSize ?? Infinity) === Infinity
    ? zip.blob()
    : blobOf([await collect(zip, maxSize)]);
}

/** The cache called `name`, which is made if need be, and the names of its archives. */
async function openCache(name: string): Promise<[Cache, string[]]> {
  try {
    const cache = await caches.open(name);
    // workerd has caches, but cannot list them.
    return [cache, await listNames(cache)];
  } catch (cause) {
    const advice = 'use a page or a worker on HTTPS or localhost that may store data, or else Archive.open';
    throw new IOException(`There is no Cache Storage here that a FlashBank can use; ${advice}`, { cause });
  }
}

/**
 * Archives that outlast the page, kept in Cache Storage as the plain ZIP files they are. They are read as Blobs, so
 * the synchronous reads of a `Resource` need `load()` first.
 *
 * @example
 * const flash = await FlashBank.open('site');
 * await flash.put('pages', await fetch('/pages.zip'));
 * const serve = serveResources({ flash }, { index: 'index.html' });
 */
export class FlashBank {
  /** The cache is opened for each change, since one that has been deleted still takes writes, and loses them. */
  readonly #cacheName: string;
  readonly #options: ArchiveOptions;
  readonly #queue = new CallQueue();
  readonly #positions = new Positions();
  readonly #archives: Archive[] = [];
  #slots: (Slot & { archive: Archive })[] = [];

  private constructor(cacheName: string, options: ArchiveOptions) {
    this.#cacheName = cacheName;
    this.#options = options;
  }

  /** Opens the bank in the cache called `name`, which is made if need be. `options` apply to all its archives. */
  static async open(name: string, options?: ArchiveOptions): Promise<FlashBank> {
    checkType('name', name, 'string');
    checkArchiveOptions(options);
    const [cache, names] = await openCache(name);
    const bank = new FlashBank(name, { ...checkOptions(options) });
    const slots = [];
    for (const stored of names) {
      const response = await cache.match(keyOf(stored));
      if (!response) continue;
      const slot = { name: stored, position: positionOf(response) };
      const archive = await Archive.open(await response.blob(), options).catch((cause: unknown) => {
        if (!(cause instanceof ZipException)) throw cause;
        const advice = `caches.delete(${quote(name)}) empties the bank`;
        throw new ZipException(`The stored archive ${quote(slot.name)} does not open; ${advice}. ${cause.message}`, {
          cause,
        });
      });
      bank.#positions.note(stored, slot.position);
      slots.push({ ...slot, archive });
    }
    bank.#setSlots(slots);
    return bank;
  }

  /**
   * The archives, in the order in which their names were first put. It is always the same array, and follows this
   * object's `put` and `delete`; to see those of another page or worker, open the bank again.
   */
  get archives(): readonly Archive[] {
    return this.#archives;
  }

  /** The names of the archives, in the same order. */
  get names(): string[] {
    return this.#slots.map(({ name }) => name);
  }

  /** Reads and checks every entry of `zip`, and then stores it. It replaces an archive of that name whole, or not at all. */
  async put(name: string, zip: ByteSource): Promise<void> {
    const key = keyOf(name);
    // Taken now, since the caller may reuse its array while this call waits.
    const source = isByteInput(zip) ? blobOf([bytesOf('zip', zip)]) : zip;
    await this.#queue.run(async () => {
      const blob = await toBlob(source, this.#options.maxSize);
      await verify(blob, this.#options);
      const cache = await caches.open(this.#cacheName);
      // The cache is asked and not this object, since another page may have added archives.
      const positions = await this.#positions.read(cache);
      const position = positions.get(name) ?? Math.max(0, ...positions.values()) + 1;
      const wasEmptied = !this.#slots.some((slot) => positions.has(slot.name));
      await cache.put(key, responseOf(blob, position));
      this.#positions.note(name, position);
      // The stored copy takes no memory, and stays readable if the caller's file is moved.
      const stored = await caches.match(key, { cacheName: this.#cacheName });
      if (!stored) throw new IOException(`${quote(name)} was deleted while it was being stored; put it again`);
      const archive = await Archive.open(await stored.blob(), this.#options);
      const others = wasEmptied ? [] : this.#slots.filter((slot) => slot.name !== name);
      this.#setSlots([...others, { name, position, archive }]);
    });
  }

  /** Removes the archive called `name`, and tells whether there was one. */
  async delete(name: string): Promise<boolean> {
    const key = keyOf(name);
    return this.#queue.run(async () => {
      const found = await (await caches.open(this.#cacheName)).delete(key);
      this.#setSlots(this.#slots.filter((slot) => slot.name !== name));
      return found;
    });
  }

  #setSlots(slots: (Slot & { archive: Archive })[]): void {
    this.#slots = slots.sort(bySlot);
    this.#archives.splice(0, Infinity, ...slots.map(({ archive }) => archive));
  }
}
