// The keys by which this folder's classes reach into a bus. No subclass can have them, and no entry point exports them.

/** Holds the bus that drives the device. */
export const adapter = Symbol();

/** Runs a call in the bus's turn. */
export const inTurn = Symbol();

/** Makes a bus that works through this one. */
export const derive = Symbol();

/** Gives the bus that this one works through, or else the record of its device. */
export const parent = Symbol();
