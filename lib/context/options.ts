import { tagOf, wrongType } from '../core/checks.js';
import { BufferRecycler } from '../pool/buffer-recycler.js';
import type { ErrorReportConfiguration, StreamReadConstraints, StreamWriteConstraints } from './settings.js';

/** The options of an `IOContext`. */
export interface IOContextOptions {
  /** Where buffers come from and go back to, unzeroed. Without one, every buffer starts as zeros. */
  recycler?: BufferRecycler | null | undefined;
  /** What is being read or written, such as a URL, for error messages. */
  contentReference?: unknown;
  /** Whether `decode` and `encode` close the other end when they finish; false by default. */
  managedResource?: boolean | undefined;
  /** What `decode` reads where there is no BOM: a Java name or a WHATWG label. */
  charset?: string | undefined;
  /** The limits on reading that differ from the defaults. */
  readConstraints?: Partial<StreamReadConstraints> | undefined;
  /** The limits on writing that differ from the defaults. */
  writeConstraints?: Partial<StreamWriteConstraints> | undefined;
  /** The limits on error messages that differ from the defaults. */
  errorReport?: Partial<ErrorReportConfiguration> | undefined;
}

/** The parameters of Jackson's main constructor. Its shorter ones leave out the limits, from the last to the first. */
const LIMITS = ['readConstraints', 'writeConstraints', 'errorReport'];
const REST = ['recycler', 'contentReference', 'managedResource'];

/** Whether `value` is a plain object of any realm, or has an option. */
function isOptions(value: unknown): boolean {
  if (Object(value) !== value) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  const plain = prototype === null || Object.getPrototypeOf(prototype) === null;
  return plain || [...LIMITS, ...REST, 'charset'].some((name) => name in (value as object));
}

/** The options that the arguments of the constructor stand for, in any of its forms. */
export function optionsOf(args: readonly unknown[]): IOContextOptions {
  const [first] = args;
  const { length } = args;
  if (length <= 1 && (first === undefined || isOptions(first))) return first ?? {};
  const startsWithRecycler = length <= 3 && (first instanceof BufferRecycler || (length === 3 && first == null));
  const startsWithLimits = (length === 4 || length === 6) && (first == null || tagOf(first) === 'Object');
  if (!startsWithRecycler && (!startsWithLimits || first instanceof BufferRecycler)) {
    throw wrongType('The first argument', "options alone, or that of one of Jackson's constructors", first);
  }
  const names = [...LIMITS.slice(0, Math.max(length - 3, 0)), ...REST];
  return Object.fromEntries(names.map((name, i) => [name, args[i] ?? undefined]));
}
