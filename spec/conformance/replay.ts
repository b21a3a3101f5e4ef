// Replays calls that were recorded from the Java classes. It uses no test framework, so that it runs on any runtime.
import { fromHex, hex } from '../support/bytes.js';

const ERROR_NAMES = {
  NullPointerException: 'TypeError',
  IndexOutOfBoundsException: 'RangeError',
  IllegalArgumentException: 'RangeError',
};

function revive(value) {
  if (value === null || typeof value !== 'object') return value;
  if ('bytes' in value) return fromHex(value.bytes);
  if ('chars' in value) return Uint16Array.from(value.chars);
  if ('dest' in value) return new Uint8Array(value.dest);
  return 'long' in value ? BigInt(value.long) : Number(value.double);
}

/** A text that is the same for two values only if their types and contents are. */
function show(value) {
  if (ArrayBuffer.isView(value)) return `${value.constructor.name} ${hex(value)}`;
  return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
}

function assertSame(where, actual, expected) {
  if (show(actual) !== show(expected)) throw new Error(`${where}: got ${show(actual)}, not ${show(expected)}`);
}

/** Runs `call`, which must throw the counterpart of Java's exception `throws`, or nothing if there is none. */
function attempt(where, throws, call) {
  let result;
  try {
    result = call();
  } catch (error) {
    if (error.name === (ERROR_NAMES[throws] ?? throws)) return undefined;
    throw new Error(`${where}: threw ${error}, where Java threw ${throws ?? 'nothing'}`, { cause: error });
  }
  if (throws) throw new Error(`${where}: did not throw ${throws}`);
  return result;
}

function replayCharset(api, where, { charset, bytes, text, throws }) {
  const sink = new api.ByteArrayOutputStream();
  sink.write(fromHex(bytes));
  const decoded = attempt(where, throws, () => sink.toString(charset));
  assertSame(where, decoded, text);
}

function replayCalls(api, where, trace) {
  const given = trace.new.map(revive);
  const below = new api.ByteArrayOutputStream();
  const wrapped = { DataInputStream: () => [new api.ByteArrayInputStream(...given)], DataOutputStream: () => [below] };
  const subject = attempt(where, trace.throws, () => new api[trace.class](...(wrapped[trace.class]?.() ?? given)));

  for (const [index, op] of (trace.ops ?? []).entries()) {
    const step = `${where}, call ${index + 1} (${op.m})`;
    const args = (op.a ?? []).map(revive);
    const other = new api.ByteArrayOutputStream();
    const special = {
      bytes: () => below.toByteArray(),
      writeTo: () => (subject.writeTo(other), other.toByteArray()),
      transferTo: () => subject.transferTo(other),
      getInputStream: () => subject.getInputStream().readAllBytes(),
      contentsAsDecimal: () => subject.contentsAsDecimal().toString(),
    };
    const call = Object.hasOwn(special, op.m) ? special[op.m] : () => subject[op.m](...args);
    assertSame(step, attempt(step, op.throws, call), revive(op.r));
    if ('out' in op) assertSame(step, op.m === 'transferTo' ? other.toByteArray() : args[0], fromHex(op.out));
  }
}

/** Replays every line of a trace file on `api`, the root entry point. Gives their count, or throws at a difference. */
export function replay(api, jsonLines) {
  const lines = jsonLines.split('\n').filter(Boolean);
  for (const [index, line] of lines.entries()) {
    const trace = JSON.parse(line);
    ('charset' in trace ? replayCharset : replayCalls)(api, `line ${index + 1}`, trace);
  }
  return lines.length;
}
