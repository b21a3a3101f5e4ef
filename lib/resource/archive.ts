import { bytesOf, type ByteInput } from '../core/bytes.js';
import { checkType } from '../core/checks.js';
import type { ByteSource } from '../core/streams/source.js';
import { checkArchiveOptions, type ArchiveOptions, type ArchiveSettings } from './archive-options.js';
import { checkSource, collect, isSliceable } from './archive-source.js';
import { Catalog } from './catalog.js';
import { catalogOfFiles, type Files } from './files.js';
import { isInMemory, readLater, readNow, type Reading, type Store } from './store.js';
import { readDirectory } from './zip/directory.js';

function* readCatalog(
  store: Store,
  { listable, nameCharset, maxEntries, maxEntrySize }: ArchiveSettings,
): Reading<Catalog> {
  const size = isInMemory(store) ? store.length : store.size;
  const directory = yield* readDirectory(size, maxEntries, nameCharset);
  return new Catalog(directory, { store, maxEntrySize, ...directory.layout }, listable);
}

/**
 * A ZIP or JAR file, or a set of files given in code. Put it in a bank to read it with `Resource` or to serve it with
 * `serveResources`. Opening reads the directory alone; an entry is inflated and checked when it is read.
 *
 * @example
 * const banks = { rom: [await Archive.open(await fetch('assets.zip'))] };
 * const title = new Resource(banks, 'readme.txt').readLine();
 */
export class Archive {
  /** @internal */
  readonly catalog: Catalog;

  private constructor(catalog: Catalog) {
    if (!(catalog instanceof Catalog)) throw new TypeError('Make an Archive with Archive.fromZip, fromFiles or open');
    this.catalog = catalog;
  }

  /** Opens a ZIP file in memory. It reads `bytes` in place, so leave them unchanged. */
  static fromZip(bytes: ByteInput, options?: ArchiveOptions): Archive {
    if (isSliceable(bytes)) throw new TypeError('bytes must be in memory, not a Blob; use Archive.open');
    const view = bytesOf('bytes', bytes);
    // Views of a Node Buffer are slower to make.
    const store = new Uint8Array(view.buffer, view.byteOffset, view.length);
    return new Archive(readNow(store, readCatalog(store, checkArchiveOptions(options))));
  }

  /** Makes an archive of copies of `files`. */
  static fromFiles(files: Files, options?: Omit<ArchiveOptions, 'nameCharset' | 'maxSize'>): Archive {
    return new Archive(catalogOfFiles(files, checkArchiveOptions(options)));
  }

  /**
   * Opens a ZIP file. Of a Blob or a File it reads the directory alone, and each entry when that is wanted. Any other
   * source is read into memory, up to `maxSize`; a `Response` must be `ok`.
   */
  static async open(source: ByteSource, options?: ArchiveOptions): Promise<Archive> {
    const settings = checkArchiveOptions(options);
    checkSource(source);
    const store = isSliceable(source) ? source : await collect(source, settings.maxSize);
    return new Archive(await readLater(store, readCatalog(store, settings)));
  }

  /** Whether there is an entry called `name`. It takes the same time however many there are. */
  has(name: string): boolean {
    return this.catalog.find(checkType('name', name, 'string')) !== undefined;
  }
}
