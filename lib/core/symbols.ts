type WellKnown = Partial<Record<'dispose' | 'asyncDispose', symbol>>;

// WebKit has neither symbol. Compilers that rewrite `using` for it look for these registered ones.

/** The key that `using` calls. */
export const dispose: typeof Symbol.dispose = ((Symbol as WellKnown).dispose ??
  Symbol.for('Symbol.dispose')) as typeof Symbol.dispose;

/** The key that `await using` calls. */
export const asyncDispose: typeof Symbol.asyncDispose = ((Symbol as WellKnown).asyncDispose ??
  Symbol.for('Symbol.asyncDispose')) as typeof Symbol.asyncDispose;

// The keys by which the package's classes reach into one another. No entry point exports them.

/** Gives the storage behind a sink, where writing to that directly is the same as calling `write`. */
export const storage = Symbol();

/** Gives the cursor behind a source, where reading from that directly is the same as calling `read`. */
export const cursor = Symbol();

/** Moves a source's running streams and pumps to another source. */
export const handOver = Symbol();

/** Reads a chunk that the receiver may keep. */
export const nextChunk = Symbol();

/** Tells whether a sink is at the start of its output, where a BOM belongs. */
export const atStart = Symbol();

/** Holds the segments of a sink that collects bytes in memory. */
export const chain = Symbol();

/** Gives what `bodyInit` reads in place of an object, so that the object stays unchanged. */
export const standIn = Symbol();
