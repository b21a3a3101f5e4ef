import type { Field } from './url-encoded.js';

/** The values of each parameter: those of the query of `url`, then those of `form`. */
export function parametersOf(url: string, form: Iterable<Field>): Map<string, string[]> {
  const parameters = new Map<string, string[]>();
  for (const fields of [url ? new URL(url).searchParams : [], form]) {
    for (const [name, value] of fields) {
      const values = parameters.get(name);
      if (values) values.push(value);
      else parameters.set(name, [value]);
    }
  }
  return parameters;
}
