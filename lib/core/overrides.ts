/** The four methods through which every byte is read or written. */
type Gates = Partial<Record<'read' | 'readInto' | 'write' | 'writeFrom', unknown>>;

/**
 * The one rule for subclasses: an override of `read`, `readInto`, `write` or `writeFrom` sees every byte, on every
 * path. So the memory behind `object` may be touched directly only if it has all four from the `prototype` of the
 * class that asks. A class asks at a stream's first use and not in its constructor, since an override may be a field.
 */
export function overridesNothing(object: object, prototype: object): boolean {
  const stream: Gates = object;
  const own: Gates = prototype;
  return (
    stream.read === own.read &&
    stream.readInto === own.readInto &&
    stream.write === own.write &&
    stream.writeFrom === own.writeFrom
  );
}
