/** The weight that a header such as Accept gives to `wanted` by name (RFC 9110, 12.4.2), or `undefined` if none. */
function weightOf(header: string | null, wanted: string): number | undefined {
  for (const item of header?.toLowerCase().split(',') ?? []) {
    const [name, ...parameters] = item.split(';').map((part) => part.trim());
    if (name === wanted) return Number(parameters.find((parameter) => parameter.startsWith('q='))?.slice(2) ?? 1);
  }
  return undefined;
}

/** Whether a request names HTML, as a browser's does for a page, and not for a script or an image. */
export function wantsPage({ headers }: Request): boolean {
  return (weightOf(headers.get('accept'), 'text/html') ?? 0) > 0;
}

/** Whether a request takes gzip, and likes it no less than plain bytes. */
export function wantsGzip({ headers }: Request): boolean {
  const header = headers.get('accept-encoding');
  const weight = weightOf(header, 'gzip') ?? weightOf(header, 'x-gzip') ?? weightOf(header, '*') ?? 0;
  return weight > 0 && weight >= (weightOf(header, 'identity') ?? 0);
}
