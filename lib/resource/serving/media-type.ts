import { mimes } from 'mrmime';

const OFFICE = 'application/vnd.openxmlformats-officedocument';
const OPEN_DOCUMENT = 'application/vnd.oasis.opendocument';

/** The table leaves out every type with `x-` or `vnd.` in its name. These are the ones that sites have. */
const MORE_TYPES: Record<string, string> = {
  aif: 'audio/x-aiff',
  aiff: 'audio/x-aiff',
  caf: 'audio/x-caf',
  flac: 'audio/flac',
  m3u: 'audio/x-mpegurl',
  m4b: 'audio/mp4',
  mka: 'audio/x-matroska',
  wma: 'audio/x-ms-wma',

  avi: 'video/x-msvideo',
  flv: 'video/x-flv',
  m3u8: 'application/vnd.apple.mpegurl',
  m4v: 'video/x-m4v',
  mkv: 'video/x-matroska',
  srt: 'application/x-subrip',
  wmv: 'video/x-ms-wmv',

  cur: 'image/x-icon',
  eot: 'application/vnd.ms-fontobject',
  ico: 'image/x-icon',
  psd: 'image/vnd.adobe.photoshop',
  usdz: 'model/vnd.usdz+zip',

  docx: `${OFFICE}.wordprocessingml.document`,
  kml: 'application/vnd.google-earth.kml+xml',
  kmz: 'application/vnd.google-earth.kmz',
  odg: `${OPEN_DOCUMENT}.graphics`,
  odp: `${OPEN_DOCUMENT}.presentation`,
  ods: `${OPEN_DOCUMENT}.spreadsheet`,
  odt: `${OPEN_DOCUMENT}.text`,
  ppt: 'application/vnd.ms-powerpoint',
  pptx: `${OFFICE}.presentationml.presentation`,
  vcf: 'text/vcard',
  xls: 'application/vnd.ms-excel',
  xlsx: `${OFFICE}.spreadsheetml.sheet`,

  '7z': 'application/x-7z-compressed',
  apk: 'application/vnd.android.package-archive',
  bz2: 'application/x-bzip2',
  rar: 'application/vnd.rar',
  swf: 'application/x-shockwave-flash',
  tar: 'application/x-tar',
  xz: 'application/x-xz',
};

/** The media type for a name. It comes from a table, so no part of the name can reach a header. */
export function mediaTypeOf(name: string): string {
  const extension = /\.([^./]+)$/.exec(name)?.[1].toLowerCase() ?? '';
  const type = [mimes, MORE_TYPES].find((table) => Object.hasOwn(table, extension))?.[extension];
  return type ?? 'application/octet-stream';
}
