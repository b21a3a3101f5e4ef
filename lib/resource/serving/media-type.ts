import { mimes } from 'mrmime';

/** Types that nearly every site has, and that the table leaves out. */
const MORE_TYPES: Record<string, string> = { ico: 'image/x-icon' };

/** The Content-Type for a name. It comes from a table, so no part of the name can reach a header. */
export function mediaTypeOf(name: string): string {
  const extension = /\.([^./]+)$/.exec(name)?.[1].toLowerCase() ?? '';
  const type = [mimes, MORE_TYPES].find((table) => Object.hasOwn(table, extension))?.[extension];
  if (!type) return 'application/octet-stream';
  return type.startsWith('text/') ? `${type}; charset=utf-8` : type;
}
