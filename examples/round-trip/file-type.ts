import type { InputStream } from 'bytewell';

const SIGNATURES: [start: RegExp, type: string][] = [
  [/^89504e47/, 'image/png'],
  [/^ffd8ff/, 'image/jpeg'],
  [/^47494638/, 'image/gif'],
  [/^52494646.{8}57454250/, 'image/webp'],
  [/^25504446/, 'application/pdf'],
  [/^504b0(304|506)/, 'application/zip'],
  [/^1f8b/, 'application/gzip'],
  [/^0061736d/, 'application/wasm'],
  [/^(efbbbf|fffe|feff|0000feff)/, 'text/plain'],
  // No control characters but tabs and line ends.
  [/^(0[9ad]|[2-9a-f].)+$/, 'text/plain'],
];

/** Tells the media type from the first bytes, and leaves them unread. */
export function fileType(source: InputStream): string {
  source.mark(512);
  const start = Buffer.from(source.readNBytes(512)).toString('hex');
  source.reset();
  return SIGNATURES.find(([pattern]) => pattern.test(start))?.[1] ?? 'application/octet-stream';
}
