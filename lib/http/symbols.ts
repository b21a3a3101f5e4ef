/** Holds a wrapper's body. */
export const shared = Symbol('shared');
