// Names are spelled out so that they survive minification.

/** Input or output failed. The base of every failure that is not a mistake in the calling code. */
export class IOException extends Error {
  /** Always `IOException`. */
  override name = 'IOException';
}

/** The input ended before an exact read had all its bytes. */
export class EOFException extends IOException {
  /** Always `EOFException`. */
  override name = 'EOFException';
}

/** A string is not valid modified UTF-8, or is too long to be written as such. */
export class UTFDataFormatException extends IOException {
  /** Always `UTFDataFormatException`. */
  override name = 'UTFDataFormatException';
}

/** A charset is unknown, or cannot be used for this operation. */
export class UnsupportedEncodingException extends IOException {
  /** Always `UnsupportedEncodingException`. */
  override name = 'UnsupportedEncodingException';
}

/** Bytes are malformed in their charset, or a character has no encoding in it. */
export class CharacterCodingException extends IOException {
  /** Always `CharacterCodingException`. */
  override name = 'CharacterCodingException';
}

/** A socket read waited longer than its timeout. The connection is still usable. */
export class SocketTimeoutException extends IOException {
  /** Always `SocketTimeoutException`. */
  override name = 'SocketTimeoutException';
}

/** An archive is damaged, encrypted or not a ZIP file. */
export class ZipException extends IOException {
  /** Always `ZipException`. */
  override name = 'ZipException';
}

/** Going on would pass a limit. */
export class LimitExceededException extends IOException {
  /** Always `LimitExceededException`. */
  override name = 'LimitExceededException';
  /** The limit in force, in the unit of the option that sets it. */
  readonly limit: number;

  constructor(message: string, limit: number, options?: ErrorOptions) {
    super(message, options);
    this.limit = limit;
  }
}

/** An object is in no state to serve the call. */
export class IllegalStateException extends Error {
  /** Always `IllegalStateException`. */
  override name = 'IllegalStateException';
}

/** Text is not a number. */
export class NumberFormatException extends Error {
  /** Always `NumberFormatException`. */
  override name = 'NumberFormatException';
}

/** The failure of an exact read that wanted more bytes than were left. */
export function endOfInput(wanted: number, found: number): EOFException {
  return new EOFException(`The input ended after ${found} of the ${wanted} bytes wanted`);
}

/** The failure of `size` passing `limit`, which the option called `option` sets. */
export function limitExceeded(option: string, limit: number, size: number): LimitExceededException {
  return new LimitExceededException(`${size} is over the ${option} of ${limit}; raise ${option} to allow it`, limit);
}

/** The failure of `reset` on a source that keeps nothing. */
export function noMarkSupport(): IOException {
  return new IOException('This source has no mark and reset; wrap it in a BufferedInputStream');
}

/** The error for content whose memory has gone from under it. */
export function detached(): IllegalStateException {
  return new IllegalStateException('The content was detached; give a copy to whatever transfers it');
}
