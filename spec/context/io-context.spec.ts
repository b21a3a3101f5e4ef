import {
  TextBuffer,
  BufferRecycler,
  IllegalStateException,
  IOContext,
  JsonEncoding,
  LimitExceededException,
} from 'bytewell';
import { describe, expect, it } from 'vitest';

describe.each([
  ['ReadIO', Uint8Array, 8000],
  ['WriteEncoding', Uint8Array, 8000],
  ['Base64', Uint8Array, 2000],
  ['Token', Uint16Array, 4000],
  ['Concat', Uint16Array, 4000],
  ['NameCopy', Uint16Array, 200],
])('the %s buffer', (kind, Type, size) => {
  const [alloc, release] = [`alloc${kind}Buffer`, `release${kind}Buffer`];

  it(`has ${size} elements, or as many as are asked for`, () => {
    expect(new IOContext()[alloc](1)).toEqual(new Type(size));
    expect(new IOContext()[alloc](size + 1)).toHaveLength(size + 1);
    expect(() => new IOContext()[alloc](-1)).toThrow(RangeError);
  });

  it('is out once at a time, and comes back as itself or as a larger one', () => {
    const context = new IOContext();
    const buffer = context[alloc]();
    context[release](null);
    expect(() => context[release](new Type(size - 1))).toThrow(RangeError);
    expect(() => context[release](new Float32Array(size))).toThrow(TypeError);
    expect(() => context[alloc]()).toThrow(IllegalStateException);
    context[release](new Type(size + 1).fill(7));
    expect(() => context[release](buffer)).toThrow(IllegalStateException);
    expect(context[alloc]()).toEqual(new Type(size + 1));
  });

  it("goes back to the caller's recycler on close", () => {
    const recycler = new BufferRecycler();
    const context = new IOContext({ recycler });
    const buffer = context[alloc]();
    context.close();
    expect(new IOContext({ recycler })[alloc]()).toBe(buffer);
    context[release](buffer);
    expect(new IOContext({ recycler })[alloc]()).not.toBe(buffer);
    expect(() => context[alloc]()).toThrow(IllegalStateException);
  });
});

it('returns the recycler to its pool once, unless the caller has taken that on', () => {
  const recycler = BufferRecycler.acquire();
  new IOContext({ recycler }).markBufferRecyclerReleased().close();
  expect(BufferRecycler.acquire()).not.toBe(recycler);
  const context = new IOContext({ recycler });
  context.close();
  expect(BufferRecycler.acquire()).toBe(recycler);
  context.close();
  expect(BufferRecycler.acquire()).not.toBe(recycler);
});

it("has Jackson's defaults", () => {
  const context = new IOContext();
  expect(context.streamReadConstraints()).toEqual({
    maxStringLength: 20_000_000,
    maxNumberLength: 1000,
    maxNameLength: 50_000,
    maxNestingDepth: 1000,
    maxDocumentLength: Infinity,
  });
  expect(context.streamWriteConstraints()).toEqual({ maxNestingDepth: 1000 });
  expect(context.errorReportConfiguration()).toEqual({ maxErrorTokenLength: 256, maxRawContentLength: 500 });
  expect([context.getEncoding(), context.contentReference(), context.isResourceManaged()]).toEqual([null, null, false]);
  expect(context.bufferRecycler()).toBeInstanceOf(BufferRecycler);
  expect(context.withEncoding(JsonEncoding.UTF16_LE).getEncoding()).toBe('UTF16_LE');
});

it('refuses bad settings', () => {
  expect(() => new IOContext({ readConstraints: { maxNameLength: -1 } })).toThrow(/maxNameLength/);
  expect(() => new IOContext({ recycler: {} })).toThrow(TypeError);
  expect(() => new IOContext().setEncoding('toString')).toThrow(RangeError);
});

it.each([
  ['validateStringLength', 'readConstraints', 'maxStringLength'],
  ['validateNumberLength', 'readConstraints', 'maxNumberLength'],
  ['validateNameLength', 'readConstraints', 'maxNameLength'],
  ['validateDocumentLength', 'readConstraints', 'maxDocumentLength'],
  ['validateNestingDepth', 'readConstraints', 'maxNestingDepth'],
  ['validateWriteNestingDepth', 'writeConstraints', 'maxNestingDepth'],
])('%s enforces %s.%s', (method, group, name) => {
  const context = new IOContext({ [group]: { [name]: 5 } });
  context[method](5);
  expect(() => context[method](6)).toThrow(
    expect.objectContaining({ limit: 5, message: expect.stringContaining(name) }),
  );
});

it('shortens tokens and the content reference for error messages', () => {
  const errorReport = { maxErrorTokenLength: 3, maxRawContentLength: 8 };
  const context = new IOContext({ errorReport, contentReference: new URL('http://localhost/') });
  expect(['abc', 'abcd', 'ab😀'].map((token) => context.describeToken(token))).toEqual(['abc', 'abc…', 'ab…']);
  expect(context.describeContent()).toBe('http://l…');
  expect(context.getSourceReference()).toBe(context.contentReference());
});

it.each([
  (text) => text.append('abc'),
  (text) => text.append(new Uint16Array(3)),
  (text) => text.resetWithString('abcde'),
  (text) => text.resetWithShared(new Uint16Array(5)),
  (text) => text.resetWithCopy(new Uint16Array(5)),
  (text) => text.setCurrentLength(5),
  (text) => text.finishCurrentSegment(),
  (text) => text.expandCurrentSegment(),
  (text) => text.contentsAsDecimal(),
  (text) => text.contentsAsDouble(),
])('holds a constrained text buffer to its limits in call %#', (call) => {
  const context = new IOContext({ readConstraints: { maxStringLength: 4, maxNumberLength: 1 } });
  const [constrained, free] = [context.constructReadConstrainedTextBuffer(), context.constructTextBuffer()];
  for (const text of [constrained, free]) text.append('12');
  call(free);
  expect(() => call(constrained)).toThrow(LimitExceededException);
  constrained.append('3');
  constrained.append('4');
  expect(() => constrained.append('5')).toThrow(LimitExceededException);
  expect(constrained.toString()).toBe('1234');
});

describe("Jackson's constructors", () => {
  const recycler = new BufferRecycler();
  const [read, write, errors] = [{ maxNameLength: 1 }, { maxNestingDepth: 2 }, { maxErrorTokenLength: 3 }];

  it.each([
    [[], [50_000, 1000, 256]],
    [[read], [1, 1000, 256]],
    [[null], [50_000, 1000, 256]],
    [
      [read, write, errors],
      [1, 2, 3],
    ],
  ])('take the limits %j', (limits, expected) => {
    const context = new IOContext(...limits, recycler, 'file.json', true);
    expect(context.bufferRecycler()).toBe(recycler);
    expect([context.contentReference(), context.isResourceManaged()]).toEqual(['file.json', true]);
    expect([
      context.streamReadConstraints().maxNameLength,
      context.streamWriteConstraints().maxNestingDepth,
      context.errorReportConfiguration().maxErrorTokenLength,
    ]).toEqual(expected);
  });

  it('take null for the recycler, and leave options of any class as they are', () => {
    expect(new IOContext(null, 'file.json', false).contentReference()).toBe('file.json');
    expect(new IOContext(Object.assign(new Map(), { managedResource: true })).isResourceManaged()).toBe(true);
  });

  it.each([[[null]], [['file']], [[[]]], [[new Uint8Array(1)]], [[new TextBuffer()]], [[{}, 'file', true]]])(
    'refuse what is neither: case %#',
    (args) => expect(() => new IOContext(...args)).toThrow(TypeError),
  );
});
