type WellKnown = Partial<Record<'dispose' | 'asyncDispose', symbol>>;

// WebKit has neither symbol. Compilers that rewrite `using` for it look for these registered ones.

/** The key that `using` calls. */
export const dispose: typeof Symbol.dispose = ((Symbol as WellKnown).dispose ??
  Symbol.for('Symbol.dispose')) as typeof Symbol.dispose;

/** The key that `await using` calls. */
export const asyncDispose: typeof Symbol.asyncDispose = ((Symbol as WellKnown).asyncDispose ??
  Symbol.for('Symbol.asyncDispose')) as typeof Symbol.asyncDispose;

// The keys by which the package's classes reach into one another. No entry point exports them.

/** Tells whether a source or sink has no override that must see its bytes: see overrides.ts. */
export const isPlain = Symbol('isPlain');

/** Gives the cursor that keeps the position of a source over memory. Only a plain source may be read through it. */
export const cursor = Symbol('cursor');

/** Gives the way to return a source over memory to where it stands now, whatever its mark. */
export const savepoint = Symbol('savepoint');

/** Gives an independent source at the position of one over memory. */
export const fork = Symbol('fork');

/** Moves a source's running streams and pumps to a fork of it. */
export const handOver = Symbol('handOver');

/** Reads a chunk that the receiver may keep. */
export const nextChunk = Symbol('nextChunk');

/** Marks an `OutputStream`, whose writes are complete when they return. */
export const isSink = Symbol('isSink');

/** Throws if a sink is known to refuse so many bytes, so that a write in parts can be refused whole. */
export const requireRoom = Symbol('requireRoom');

/** Tells whether a sink is at the start of its output, where a BOM belongs. */
export const atStart = Symbol('atStart');

/** Holds the segments of a sink that collects bytes in memory. */
export const chain = Symbol('chain');

/** Gives the segments that a write may go to directly, if there are such. */
export const directChain = Symbol('directChain');

/** Gives what `bodyInit` reads in place of an object, so that the object stays unchanged. */
export const standIn = Symbol('standIn');
