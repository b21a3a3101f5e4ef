/** A method of any signature. */
export type Method = (this: never, ...args: never[]) => unknown;

interface Class {
  prototype: object;
}

/** Gives `target` each method of `source` that it lacks, as `adapt` makes it. A class can extend only one other. */
export function mixIn(target: Class, source: Class, adapt = (method: Method): Method => method): void {
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(source.prototype))) {
    if (Object.hasOwn(target.prototype, name)) continue;
    Object.defineProperty(target.prototype, name, { ...member, value: adapt(member.value as Method) });
  }
}

/** Gives a reader its `position`. A subclass may have a field of that name, so a value that is assigned takes over. */
export function definePosition<T extends object>(prototype: T, get: (this: T) => number): void {
  Object.defineProperty(prototype, 'position', {
    configurable: true,
    get,
    set(this: T, value: unknown) {
      Object.defineProperty(this, 'position', { value, configurable: true, enumerable: true, writable: true });
    },
  });
}
