/** The default `maxSize`: 2 GiB − 1, the longest array that Java has. */
export const DEFAULT_MAX_SIZE = 0x7fffffff;

/** An object's built-in class, such as `ArrayBuffer`, whichever realm made it. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** A short rendering of any value for an error message. It never calls the value's own conversions. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  return Object(value) === value ? tagOf(value) : String(value) + (typeof value === 'bigint' ? 'n' : '');
}

/** The error for an argument of the wrong type. */
export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${expected}, not ${describe(value)}`);
}

/** The error for an argument of the right type and a wrong value. */
export function outOfRange(name: string, expected: string, value: unknown): RangeError {
  return new RangeError(`${name} must be ${expected}, not ${describe(value)}`);
}

interface Primitives {
  string: string;
  number: number;
  boolean: boolean;
  function: (...args: never[]) => unknown;
}

/** Returns `value` if `typeof` gives `type` for it. */
export function checkType<K extends keyof Primitives>(name: string, value: unknown, type: K): Primitives[K] {
  if (typeof value !== type) throw wrongType(name, `a ${type}`, value);
  return value as Primitives[K];
}

/** Returns `value` if it is a whole number from `min` to `max`. */
export function checkInteger(name: string, value: unknown, min = 0, max = Infinity): number {
  const number = checkType(name, value, 'number');
  if (Number.isInteger(number) && number >= min && number <= max) return number;
  const from = min > -Infinity ? ` from ${min}` : '';
  throw outOfRange(name, `a whole number${from}${max < Infinity ? ` to ${max}` : ''}`, number);
}

/** Returns `value` if it fits Java's `int`, read as signed or as unsigned. */
export function checkInt32(value: unknown): number {
  return checkInteger('value', value, -0x80000000, 0xffffffff);
}

/** Returns a limit option: a count, `Infinity` for no limit, or `fallback` if it was left out. */
export function checkLimit(name: string, value: unknown, fallback: number): number {
  if (value === undefined) return fallback;
  return value === Infinity ? value : checkInteger(name, value);
}

/** Checks that a range lies within `size` elements, and returns its length: by default, all from `offset` on. */
export function checkRange(size: number, offset: unknown = 0, length?: unknown): number {
  const rest = size - checkInteger('offset', offset, 0, size);
  return length === undefined ? rest : checkInteger('length', length, 0, rest);
}

/** Returns an options object, or an empty one if it was left out. */
export function checkOptions<T extends object>(options: T | undefined): Partial<T> {
  if (options === undefined) return {};
  if (typeof options !== 'object' || options === null) throw wrongType('options', 'an object', options);
  return options;
}

/** Whether `value` has a method called `name`. Foreign objects are known by shape, since their classes differ. */
export function hasMethod<T>(value: unknown, name: keyof T): value is T {
  return typeof (value as T | undefined)?.[name] === 'function';
}

/** Returns a `signal` option: absent, or an `AbortSignal` of any realm. */
export function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal == null) return undefined;
  if (hasMethod<AbortSignal>(signal, 'addEventListener') && 'aborted' in signal) return signal;
  throw wrongType('signal', 'an AbortSignal', signal);
}

/** The `Symbol.toPrimitive` of sources and sinks. Without it, `fetch` would send one as text. */
export function refuseAsBody(): never {
  throw new TypeError('A byte source or sink is not a body or a string; pass its .readable, toBlob() or toString()');
}
