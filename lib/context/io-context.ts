import type { Bytes } from '../core/bytes.js';
import { checkType, describe, outOfRange } from '../core/checks.js';
import { IllegalStateException } from '../core/errors.js';
import { openDestination, type ByteDestination } from '../core/streams/destination.js';
import { openSource, type ByteSource } from '../core/streams/source.js';
import { dispose } from '../core/symbols.js';
import { resolveCharset, type Charset } from '../core/text/charset.js';
import { BufferRecycler, checkRecycler, type Chars } from '../pool/buffer-recycler.js';
import { decodeStream } from './decode-stream.js';
import { encodeStream } from './encode-stream.js';
import { jsonEncodingOf } from './encoding.js';
import type { Loan } from './loan.js';
import { optionsOf, type IOContextOptions } from './options.js';
import {
  enforce,
  ERROR_DEFAULTS,
  JsonEncoding,
  READ_DEFAULTS,
  withLimits,
  WRITE_DEFAULTS,
  type ErrorReportConfiguration,
  type StreamReadConstraints,
  type StreamWriteConstraints,
} from './settings.js';
import { safeEnd } from './surrogates.js';
import { TextBuffer } from './text-buffer.js';

// The recycler's kinds of buffer, with those of characters following those of bytes.
const READ_IO = 0;
const WRITE_ENCODING = 1;
const BASE64 = 3;
const TOKEN = 4;
const CONCAT = 5;
const NAME_COPY = 7;

function closed(): IllegalStateException {
  return new IllegalStateException('The context is closed; make a new one');
}

function shorten(text: string, max: number): string {
  return text.length > max ? `${text.slice(0, safeEnd(text, max))}…` : text;
}

/**
 * What one parser or generator needs: its buffers, its encoding and its limits. Each kind of buffer can be out once at
 * a time; asking for it again is an `IllegalStateException`.
 *
 * @example
 * using context = new IOContext({ readConstraints: { maxDocumentLength: 1_000_000 } });
 * const token = context.constructReadConstrainedTextBuffer();
 * for await (const text of context.decode(response)) token.append(text);
 */
export class IOContext {
  /** The caller's recycler, whose buffers need no zeroing. */
  readonly #given: BufferRecycler | undefined;
  readonly #recycler: BufferRecycler;
  readonly #reference: unknown;
  readonly #managed: boolean;
  readonly #read: StreamReadConstraints;
  readonly #write: StreamWriteConstraints;
  readonly #errors: ErrorReportConfiguration;
  readonly #lent = new Map<number, Bytes | Chars>();
  /** What to tell the streams that are under way when the context closes. */
  readonly #borrowers = new Set<AbortController>();
  /** The `charset` option, until `setEncoding` takes its place. */
  #charset: Charset | undefined;
  #encoding: JsonEncoding | null;
  #releasesRecycler = true;
  #closed = false;

  /** Takes any of the options. */
  constructor(options?: IOContextOptions);
  /** Jackson's short form. */
  constructor(recycler: BufferRecycler | null, contentReference: unknown, managedResource: boolean);
  /** Jackson's form with limits on reading. */
  constructor(
    readConstraints: Partial<StreamReadConstraints> | null,
    recycler: BufferRecycler | null,
    contentReference: unknown,
    managedResource: boolean,
  );
  /** Jackson's main form. */
  constructor(
    readConstraints: Partial<StreamReadConstraints> | null,
    writeConstraints: Partial<StreamWriteConstraints> | null,
    errorReport: Partial<ErrorReportConfiguration> | null,
    recycler: BufferRecycler | null,
    contentReference: unknown,
    managedResource: boolean,
  );
  constructor(...args: unknown[]) {
    const given = optionsOf(args);
    this.#charset = given.charset === undefined ? undefined : resolveCharset(given.charset);
    this.#encoding = jsonEncodingOf(this.#charset);
    this.#given = checkRecycler(given.recycler);
    this.#recycler = this.#given ?? new BufferRecycler();
    this.#reference = given.contentReference ?? null;
    this.#managed = checkType('managedResource', given.managedResource ?? false, 'boolean');
    this.#read = withLimits(READ_DEFAULTS, given.readConstraints);
    this.#write = withLimits(WRITE_DEFAULTS, given.writeConstraints);
    this.#errors = withLimits(ERROR_DEFAULTS, given.errorReport);
  }

  /**
   * The text of `source`, without its BOM, read through the read I/O buffer and held to `maxDocumentLength`. A BOM
   * decides the encoding; without one it is the `charset` option or the encoding that was set, or else the one that
   * the first bytes suggest. Either way it is recorded. Malformed input is a `CharacterCodingException`.
   */
  decode(source: ByteSource): ReadableStream<string> {
    this.#requireFree(READ_IO);
    return decodeStream(openSource(source), this.#lend(READ_IO), {
      named: () => this.#charset ?? (this.getEncoding() ? resolveCharset(this.getEncoding()) : undefined),
      found: (encoding) => (this.#charset ? void (this.#encoding = encoding) : this.setEncoding(encoding)),
      checkLength: (length) => this.validateDocumentLength(length),
    });
  }

  /**
   * A stream that writes text to `destination` in this context's encoding, or UTF-8, with no BOM. A surrogate pair may
   * be split between chunks; a lone surrogate is a `CharacterCodingException`.
   */
  encode(destination: ByteDestination): WritableStream<string> {
    this.#requireFree(WRITE_ENCODING);
    return encodeStream(openDestination(destination), this.#lend(WRITE_ENCODING), this.getEncoding() ?? 'UTF8');
  }

  /** The encoding, or `null` while it is not known or is no `JsonEncoding`. */
  getEncoding(): JsonEncoding | null {
    return this.#encoding;
  }

  /** Sets the encoding; `null` leaves it to {@link decode}. */
  setEncoding(encoding: JsonEncoding | null): void {
    if (encoding !== null && !Object.hasOwn(JsonEncoding, checkType('encoding', encoding, 'string'))) {
      const names = Object.keys(JsonEncoding).join(' or ');
      throw outOfRange('encoding', `${names} (for another, use the charset option)`, encoding);
    }
    this.#charset = undefined;
    this.#encoding = encoding;
  }

  /** Sets the encoding, and returns this context. */
  withEncoding(encoding: JsonEncoding | null): this {
    this.setEncoding(encoding);
    return this;
  }

  /** Whether {@link decode} and {@link encode} close the other end. */
  isResourceManaged(): boolean {
    return this.#managed;
  }

  /** The `contentReference` option, or `null`. */
  contentReference(): unknown {
    return this.#reference;
  }

  /**
   * The `contentReference` option, or `null`.
   * @deprecated Jackson's older name for {@link contentReference}.
   */
  getSourceReference(): unknown {
    return this.#reference;
  }

  /** The recycler that was given, or else this context's own. */
  bufferRecycler(): BufferRecycler {
    return this.#recycler;
  }

  /** The limits on reading. */
  streamReadConstraints(): StreamReadConstraints {
    return this.#read;
  }

  /** The limits on writing. */
  streamWriteConstraints(): StreamWriteConstraints {
    return this.#write;
  }

  /** The limits on error messages. */
  errorReportConfiguration(): ErrorReportConfiguration {
    return this.#errors;
  }

  /** Throws `LimitExceededException` if `length` is over `maxStringLength`. */
  validateStringLength(length: number): void {
    enforce(this.#read, 'maxStringLength', length);
  }

  /** Throws `LimitExceededException` if `length` is over `maxNumberLength`. */
  validateNumberLength(length: number): void {
    enforce(this.#read, 'maxNumberLength', length);
  }

  /** Throws `LimitExceededException` if `length` is over `maxNameLength`. */
  validateNameLength(length: number): void {
    enforce(this.#read, 'maxNameLength', length);
  }

  /** Throws `LimitExceededException` if `length` is over `maxDocumentLength`. */
  validateDocumentLength(length: number): void {
    enforce(this.#read, 'maxDocumentLength', length);
  }

  /** Throws `LimitExceededException` if `depth` is over the `maxNestingDepth` for reading. */
  validateNestingDepth(depth: number): void {
    enforce(this.#read, 'maxNestingDepth', depth);
  }

  /** Throws `LimitExceededException` if `depth` is over the `maxNestingDepth` for writing. */
  validateWriteNestingDepth(depth: number): void {
    enforce(this.#write, 'maxNestingDepth', depth);
  }

  /** `token` for an error message: cut to `maxErrorTokenLength`, with an ellipsis if it was longer. */
  describeToken(token: string): string {
    return shorten(checkType('token', token, 'string'), this.#errors.maxErrorTokenLength);
  }

  /** The content reference for an error message: a string or URL cut to `maxRawContentLength`, or else its type. */
  describeContent(): string {
    const reference = this.#reference instanceof URL ? this.#reference.href : this.#reference;
    return shorten(typeof reference === 'string' ? reference : describe(reference), this.#errors.maxRawContentLength);
  }

  /** A text buffer with no limits. */
  constructTextBuffer(): TextBuffer {
    return new TextBuffer(this.#given);
  }

  /** A text buffer that holds its content to `maxStringLength`, and the numbers that it parses to `maxNumberLength`. */
  constructReadConstrainedTextBuffer(): TextBuffer {
    return new TextBuffer(this.#given, this.#read);
  }

  /** Lends the buffer that input is read into: 8000 bytes, or at least `minSize`. */
  allocReadIOBuffer(minSize?: number): Bytes {
    return this.#alloc(READ_IO, minSize) as Bytes;
  }

  /** Lends the buffer that text is encoded into: 8000 bytes, or at least `minSize`. */
  allocWriteEncodingBuffer(minSize?: number): Bytes {
    return this.#alloc(WRITE_ENCODING, minSize) as Bytes;
  }

  /** Lends the buffer for base64: 2000 bytes, or at least `minSize`. */
  allocBase64Buffer(minSize?: number): Bytes {
    return this.#alloc(BASE64, minSize) as Bytes;
  }

  /** Lends the buffer that is split into tokens: 4000 units, or at least `minSize`. */
  allocTokenBuffer(minSize?: number): Chars {
    return this.#alloc(TOKEN, minSize) as Chars;
  }

  /** Lends the buffer that output is gathered in: 4000 units, or at least `minSize`. */
  allocConcatBuffer(minSize?: number): Chars {
    return this.#alloc(CONCAT, minSize) as Chars;
  }

  /** Lends the buffer that a name is copied to: 200 units, or at least `minSize`. */
  allocNameCopyBuffer(minSize?: number): Chars {
    return this.#alloc(NAME_COPY, minSize) as Chars;
  }

  /** Takes back the buffer from {@link allocReadIOBuffer}, or one no smaller. `null` does nothing. */
  releaseReadIOBuffer(buffer: Bytes | null): void {
    this.#release(READ_IO, buffer);
  }

  /** Takes back the buffer from {@link allocWriteEncodingBuffer}, or one no smaller. `null` does nothing. */
  releaseWriteEncodingBuffer(buffer: Bytes | null): void {
    this.#release(WRITE_ENCODING, buffer);
  }

  /** Takes back the buffer from {@link allocBase64Buffer}, or one no smaller. `null` does nothing. */
  releaseBase64Buffer(buffer: Bytes | null): void {
    this.#release(BASE64, buffer);
  }

  /** Takes back the buffer from {@link allocTokenBuffer}, or one no smaller. `null` does nothing. */
  releaseTokenBuffer(buffer: Chars | null): void {
    this.#release(TOKEN, buffer);
  }

  /** Takes back the buffer from {@link allocConcatBuffer}, or one no smaller. `null` does nothing. */
  releaseConcatBuffer(buffer: Chars | null): void {
    this.#release(CONCAT, buffer);
  }

  /** Takes back the buffer from {@link allocNameCopyBuffer}, or one no smaller. `null` does nothing. */
  releaseNameCopyBuffer(buffer: Chars | null): void {
    this.#release(NAME_COPY, buffer);
  }

  /** Says that the caller will return the recycler to its pool, so that {@link close} must not. */
  markBufferRecyclerReleased(): this {
    this.#releasesRecycler = false;
    return this;
  }

  /** Takes back the buffers that are still out, and returns the recycler to its pool. Streams still in use fail. */
  close(): void {
    if (this.#closed) return;
    for (const borrower of this.#borrowers) borrower.abort(closed());
    for (const [kind, buffer] of this.#lent) this.#release(kind, buffer);
    this.#closed = true;
    if (this.#releasesRecycler) this.#recycler.releaseToPool();
  }

  /** Calls {@link close}, for `using`. */
  [dispose](): void {
    this.close();
  }

  #requireFree(kind: number): void {
    if (this.#closed) throw closed();
    if (this.#lent.has(kind)) throw new IllegalStateException('This buffer is out already; release it first');
  }

  #alloc(kind: number, minSize?: number): Bytes | Chars {
    this.#requireFree(kind);
    const recycler = this.#recycler;
    const buffer =
      kind < TOKEN ? recycler.allocByteBuffer(kind, minSize) : recycler.allocCharBuffer(kind - TOKEN, minSize);
    this.#lent.set(kind, buffer);
    return this.#given ? buffer : buffer.fill(0);
  }

  #release(kind: number, buffer: Bytes | Chars | null): void {
    if (buffer == null || this.#closed) return;
    const lent = this.#lent.get(kind);
    if (!lent) throw new IllegalStateException('This buffer is not out; release it only once');
    if (ArrayBuffer.isView(buffer) && buffer.length < lent.length) {
      throw outOfRange('buffer.length', `at least ${lent.length}`, buffer.length);
    }
    if (kind < TOKEN) this.#recycler.releaseByteBuffer(kind, buffer as Bytes);
    else this.#recycler.releaseCharBuffer(kind - TOKEN, buffer as Chars);
    this.#lent.delete(kind);
  }

  #lend(kind: number): Loan {
    const buffer = this.#alloc(kind) as Bytes;
    const borrower = new AbortController();
    this.#borrowers.add(borrower);
    return {
      managed: this.isResourceManaged(),
      recalled: borrower.signal,
      buffer: () => {
        if (this.#closed || !this.#borrowers.has(borrower)) throw closed();
        return buffer;
      },
      release: () => void (this.#borrowers.delete(borrower) && this.#release(kind, buffer)),
    };
  }
}
