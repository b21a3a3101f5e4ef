// No test framework runs on all the runtimes, and the scenarios need little of one.

export class Skip extends Error {}

/** Skips the scenario, visibly, unless the runtime has what it needs. */
export function need(present, lack) {
  if (!present) throw new Skip(lack);
}

export function same(actual, expected) {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  if (got !== wanted) throw new Error(`Got ${got}, not ${wanted}`);
}

/** Gives the error that `call` fails with, which must be called `name` if that is given. */
export async function fails(call, name) {
  try {
    await call();
  } catch (error) {
    if (name === undefined || error.name === name) return error;
    throw new Error(`Failed with ${error}, not with ${name}`, { cause: error });
  }
  throw new Error(`Did not fail with ${name ?? 'any error'}`);
}
