import { blobOf, bytesOf, isByteInput } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { checkOptions, checkType } from '../core/checks.js';
import { IOException, ZipException } from '../core/errors.js';
import type { ByteSource } from '../core/streams/source.js';
import { checkArchiveOptions, type ArchiveOptions } from './archive-options.js';
import { checkStatus, collect, isSliceable } from './archive-source.js';
import { Archive } from './archive.js';
import type { Catalog } from './catalog.js';
import { quote } from './entry.js';
import { bySlot, keyOf, listSlots, responseOf, type Slot } from './flash-format.js';
import { readingAhead, readLater, type Reading } from './store.js';
import { verifyContent } from './zip/content.js';

const READ_AHEAD = 1 << 20;

function* verifyAll(catalog: Catalog): Reading<void> {
  for (let entry = catalog.next(); entry; entry = catalog.next(entry)) yield* verifyContent(entry);
}

async function toBlob(zip: ByteSource): Promise<Blob> {
  if (isSliceable(zip)) return zip;
  checkStatus(zip);
  // The browser may keep this one on disk, however large it is.
  return zip instanceof Response ? zip.blob() : blobOf([await collect(zip)]);
}

async function openCache(name: string): Promise<Cache> {
  try {
    const cache = await caches.open(name);
    // workerd has caches, but cannot list them.
    await cache.keys();
    return cache;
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
  readonly #cache: Cache;
  readonly #options: ArchiveOptions;
  readonly #queue = new CallQueue();
  readonly #archives: Archive[] = [];
  #slots: (Slot & { archive: Archive })[] = [];

  private constructor(cache: Cache, options: ArchiveOptions) {
    this.#cache = cache;
    this.#options = options;
  }

  /** Opens the bank in the cache called `name`, which is made if need be. `options` apply to all its archives. */
  static async open(name: string, options?: ArchiveOptions): Promise<FlashBank> {
    checkType('name', name, 'string');
    checkArchiveOptions(options);
    const cache = await openCache(name);
    const bank = new FlashBank(cache, { ...checkOptions(options) });
    for (const { response, ...slot } of await listSlots(cache)) {
      const archive = await Archive.open(await response.blob(), options).catch((cause: unknown) => {
        if (!(cause instanceof ZipException)) throw cause;
        const advice = `caches.delete(${quote(name)}) empties the bank`;
        throw new ZipException(`The stored archive ${quote(slot.name)} does not open; ${advice}. ${cause.message}`, {
          cause,
        });
      });
      bank.#update(slot.name, { ...slot, archive });
    }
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
      const blob = await toBlob(source);
      const checked = await Archive.open(blob, this.#options);
      await readLater(blob, readingAhead(verifyAll(checked.catalog), READ_AHEAD, blob.size));
      const position = await this.#positionFor(name);
      await this.#cache.put(key, responseOf(blob, position));
      // The stored copy takes no memory, and stays readable if the caller's file is moved.
      const stored = await (await this.#cache.match(key))?.blob();
      this.#update(name, stored && { name, position, archive: await Archive.open(stored, this.#options) });
    });
  }

  /** Removes the archive called `name`, and tells whether there was one. */
  async delete(name: string): Promise<boolean> {
    const key = keyOf(name);
    return this.#queue.run(async () => {
      const found = await this.#cache.delete(key);
      this.#update(name, undefined);
      return found;
    });
  }

  /** Asks the cache and not this object, since another page may have added archives. */
  async #positionFor(name: string): Promise<number> {
    const slots = await listSlots(this.#cache);
    return slots.find((slot) => slot.name === name)?.position ?? Math.max(0, ...slots.map((slot) => slot.position)) + 1;
  }

  #update(name: string, slot: (Slot & { archive: Archive }) | undefined): void {
    this.#slots = [...this.#slots.filter((other) => other.name !== name), ...(slot ? [slot] : [])].sort(bySlot);
    this.#archives.splice(0, Infinity, ...this.#slots.map(({ archive }) => archive));
  }
}
