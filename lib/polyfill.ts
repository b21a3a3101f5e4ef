/**
 * Installs web-streams-polyfill for the stream classes that the runtime lacks, and leaves the others alone.
 * @module bytewell/polyfill
 */

// This entry is built as CommonJS for `import` too. Only `require` can load a module on a condition and still finish
// before the next import runs, and a service worker has neither `import()` nor top-level `await`.
declare const require: (name: string) => Record<string, unknown>;

/** Each class with its helpers, which would be no use beside a native class and would fool feature tests. */
const FAMILIES = [
  [
    'ReadableStream',
    'ReadableStreamDefaultReader',
    'ReadableStreamDefaultController',
    'ReadableStreamBYOBReader',
    'ReadableStreamBYOBRequest',
    'ReadableByteStreamController',
  ],
  ['WritableStream', 'WritableStreamDefaultWriter', 'WritableStreamDefaultController'],
  ['TransformStream', 'TransformStreamDefaultController'],
  ['ByteLengthQueuingStrategy'],
  ['CountQueuingStrategy'],
];

const isMissing = (name: string): boolean => (globalThis as Record<string, unknown>)[name] === undefined;

for (const name of FAMILIES.filter(([main]) => isMissing(main))
  .flat()
  .filter(isMissing)) {
  const value = require('web-streams-polyfill')[name];
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
}

export {};
