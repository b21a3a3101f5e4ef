import { concat, type Bytes } from '../core/bytes.js';
import { checkType, describe, hasMethod, wrongType } from '../core/checks.js';
import { limitExceeded } from '../core/errors.js';
import { asyncDispose } from '../core/symbols.js';
import { resolveCharset } from '../core/text/charset.js';
import { decodeAsJava } from '../core/text/decode.js';
import type { BufferedInputStream } from '../live/buffered-input-stream.js';
import { openInput } from './body-input.js';
import { decodeBody } from './body-text.js';
import { checkCacheLimit, checkCachingOptions, type CachingOptions, type CachingSettings } from './caching-options.js';
import { decodeWhole, decodingFor, type Decoding } from './content-coding.js';
import { parameterOf, parseContentType, type ContentType } from './content-type.js';
import { fetchableBlob } from './fixed-body.js';
import { parseMultipart } from './multipart.js';
import { parametersOf } from './parameters.js';
import { SharedBody } from './shared-body.js';
import { shared } from './symbols.js';
import { parseUrlEncoded, URL_ENCODED, type Field } from './url-encoded.js';

/**
 * What the request and response wrappers have in common: a body that can be read in any way, any number of times. It
 * is the bytes that are cached, so the order of the calls cannot change a result.
 */
export abstract class ContentCachingWrapper {
  /** @internal */
  readonly [shared]: SharedBody;
  readonly #message: Request | Response;
  readonly #options: CachingSettings;
  #inputStream: BufferedInputStream | undefined;
  #reader: BufferedInputStream | undefined;
  #parameters: Promise<Map<string, string[]>> | undefined;

  /** @internal */
  constructor(
    kind: 'Request' | 'Response',
    message: Request | Response,
    cacheLimit?: number,
    options?: CachingOptions,
  ) {
    const telltale = kind === 'Request' ? 'method' : 'status';
    if (!hasMethod<Body>(message, 'arrayBuffer') || !(telltale in message)) {
      throw wrongType(kind.toLowerCase(), `a ${kind}`, message);
    }
    const limit = checkCacheLimit(cacheLimit);
    this.#options = checkCachingOptions(options);
    this.#message = message;
    this[shared] = new SharedBody(message, limit, () => this.handleContentOverflow(limit));
  }

  /** The original's URL. */
  get url(): string {
    return this.#message.url;
  }

  /** The original's headers. */
  get headers(): Headers {
    return this.#message.headers;
  }

  /** Whether reading has gone past `cacheLimit`. */
  get overflowed(): boolean {
    return this[shared].overflowed;
  }

  /** A copy of the bytes that have been read so far, up to `cacheLimit`. It reads nothing. */
  getContentAsByteArray(): Bytes {
    return this[shared].content();
  }

  /** {@link getContentAsByteArray} in the declared charset. As in Java, a BOM is kept and malformed input replaced. */
  getContentAsString(): string {
    return decodeAsJava(this.getContentAsByteArray(), resolveCharset(this.getCharacterEncoding()));
  }

  /** The charset as Content-Type declares it, or else the option `charset`, or else `UTF-8`. */
  getCharacterEncoding(): string {
    return this.#charset ?? 'UTF-8';
  }

  /**
   * Called once, when a read needs the first byte past the limit. It does nothing unless overridden. What it throws
   * fails that read, and every later one past the limit.
   */
  protected handleContentOverflow(cacheLimit: number): void;
  protected handleContentOverflow(): void {}

  /** A reader from the start of the body, the same on every call. Closing it ends that reader alone. */
  getInputStream(): BufferedInputStream {
    return (this.#inputStream ??= openInput(this[shared], { ...this.#options, charset: undefined }));
  }

  /** As {@link getInputStream}, with a position of its own, a request's compression undone, and lines in the declared charset. */
  getReader(): BufferedInputStream {
    return (this.#reader ??= openInput(this[shared], { ...this.#options, charset: this.#charset }, this.#decoding()));
  }

  /** The whole body as a new stream, which is empty if there is no body. Cancelling it ends that reader alone. */
  get body(): ReadableStream<Bytes> {
    return this[shared].stream();
  }

  /** The same as {@link body}. It makes the wrapper a source for whatever takes a stream. */
  get readable(): ReadableStream<Bytes> {
    return this.body;
  }

  /** The whole body, in a new array. */
  async bytes(): Promise<Bytes> {
    return concat(await this[shared].whole());
  }

  /** The whole body, in a new buffer. */
  async arrayBuffer(): Promise<ArrayBuffer> {
    return (await this.bytes()).buffer;
  }

  /** The whole body, with the type that Content-Type gives. */
  async blob(): Promise<Blob> {
    return fetchableBlob(await this[shared].whole(), this.#contentType.value);
  }

  /** The whole body as text, with a request's compression undone, in the charset of its BOM or else the declared one. */
  async text(): Promise<string> {
    return decodeBody(await this.#decoded(await this.bytes()), this.#charset, this.#options.fatal ?? false);
  }

  /** {@link text}, parsed as JSON. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in Request, which this stands in for
  async json<T = any>(): Promise<T> {
    return JSON.parse(await this.text()) as T;
  }

  /** The whole body as a form: multipart or URL-encoded, in the declared charset. */
  async formData(): Promise<FormData> {
    const { essence, value: type } = this.#contentType;
    if (essence !== URL_ENCODED && essence !== 'multipart/form-data') {
      throw new TypeError(`A body of type ${describe(essence)} is not a form; read it with text() or bytes()`);
    }
    const settings = [await this.#decoded(await this.bytes()), this.#charset, this.#options.fatal ?? false] as const;
    const fields =
      essence === URL_ENCODED
        ? parseUrlEncoded(...settings)
        : parseMultipart(...settings, parameterOf(type, 'boundary'));
    const form = new FormData();
    for (const [name, value] of this.#counted<[string, string | File]>(fields)) form.append(name, value);
    return form;
  }

  /** The first value of a parameter, or `null`. See {@link getParameterMap}. */
  async getParameter(name: string): Promise<string | null> {
    checkType('name', name, 'string');
    return (await this.#readParameters()).get(name)?.[0] ?? null;
  }

  /** All values of a parameter, or `null`. See {@link getParameterMap}. */
  async getParameterValues(name: string): Promise<string[] | null> {
    checkType('name', name, 'string');
    return (await this.#readParameters()).get(name)?.slice() ?? null;
  }

  /** The names of the parameters, each once. See {@link getParameterMap}. */
  async getParameterNames(): Promise<string[]> {
    return [...(await this.#readParameters()).keys()];
  }

  /** The parameters of the query, then those of a URL-encoded body. A request's body counts only for POST. */
  async getParameterMap(): Promise<Map<string, string[]>> {
    return new Map(Array.from(await this.#readParameters(), ([name, values]) => [name, values.slice()]));
  }

  /** Cancels the original body. Reads that need more of it reject with `IOException`; what is cached stays. */
  close(): Promise<void> {
    return this[shared].log.close();
  }

  /** Calls {@link close}, for `await using`. */
  [asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Throws, so that `fetch` cannot take this object for a URL or send it as text. */
  [Symbol.toPrimitive](): never {
    throw new TypeError('A wrapper is not a URL or a body; pass its toRequest(), toResponse(), .readable or blob()');
  }

  get #contentType(): ContentType {
    return parseContentType(this.headers.get('content-type'));
  }

  get #charset(): string | undefined {
    return this.#contentType.charset ?? this.#options.charset;
  }

  #check(limit: 'maxDecodedSize' | 'maxFields' | 'maxFormSize', size: number): void {
    if (size > this.#options[limit]) throw limitExceeded(limit, this.#options[limit], size);
  }

  *#counted<T>(fields: Iterable<T>): Iterable<T> {
    let count = 0;
    for (const field of fields) {
      this.#check('maxFields', ++count);
      yield field;
    }
  }

  #decoding(onSize?: (size: number) => void): Decoding | undefined {
    if (!('method' in this.#message)) return;
    return decodingFor(this.headers, (size) => {
      onSize?.(size);
      this.#check('maxDecodedSize', size);
    });
  }

  #decoded(body: Bytes, onSize?: (size: number) => void): Bytes | Promise<Bytes> {
    const decode = this.#decoding(onSize);
    return decode ? decodeWhole(body, decode) : body;
  }

  async #readForm(): Promise<Iterable<Field>> {
    const message = this.#message;
    if (('method' in message && message.method !== 'POST') || this.#contentType.essence !== URL_ENCODED) return [];
    const onSize = (size: number): void => this.#check('maxFormSize', size);
    const form = await this.#decoded(concat(await this[shared].whole({ onSize })), onSize);
    return this.#counted(parseUrlEncoded(form, this.#charset, this.#options.fatal ?? false));
  }

  #readParameters(): Promise<Map<string, string[]>> {
    return (this.#parameters ??= this.#readForm().then((form) => parametersOf(this.url, form)));
  }
}
