import { parseContentType } from './content-type.js';
import { URL_ENCODED, type Field } from './url-encoded.js';

function hasForm(message: Request | Response): boolean {
  if ('method' in message && message.method !== 'POST') return false;
  return parseContentType(message.headers.get('content-type')).essence === URL_ENCODED;
}

/** The values of each parameter: those of the query, then, if the body is a form, those that `readForm` gives. */
export async function readParameters(
  message: Request | Response,
  readForm: () => Promise<Iterable<Field>>,
): Promise<Map<string, string[]>> {
  const query = message.url ? new URL(message.url).searchParams : [];
  const form = hasForm(message) ? await readForm() : [];
  const parameters = new Map<string, string[]>();
  for (const fields of [query, form]) {
    for (const [name, value] of fields) {
      const values = parameters.get(name);
      if (values) values.push(value);
      else parameters.set(name, [value]);
    }
  }
  return parameters;
}
