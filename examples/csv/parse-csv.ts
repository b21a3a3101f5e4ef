import { IOContext, IOException, type ByteSource, type IOContextOptions } from 'bytewell';
import { findDelimiter } from './delimiter.js';

/** Where the parser stands: `closed` is just behind a quote in a quoted field, which ends it unless another follows. */
type State = 'fieldStart' | 'bare' | 'quoted' | 'closed';

export interface CsvOptions extends IOContextOptions {
  /** The character between fields. By default it is the comma, semicolon or tab on which the first lines agree. */
  delimiter?: string | undefined;
}

/** How much text the delimiter is chosen from. */
const HEAD_LENGTH = 4096;

/** Joins the first chunks of a text until they make up its head. */
async function* withWholeHead(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let head: string | undefined = '';
  for await (const chunk of chunks) {
    if (head === undefined) yield chunk;
    else if ((head += chunk).length >= HEAD_LENGTH) {
      yield head;
      head = undefined;
    }
  }
  if (head) yield head;
}

/**
 * The records of a CSV document (RFC 4180), as they arrive. The context finds the encoding and holds the input to its
 * limits, and one text buffer collects each field, however the chunks cut it. Empty lines are skipped.
 */
export async function* parseCsv(source: ByteSource, options: CsvOptions = {}): AsyncGenerator<string[]> {
  let delimiter: string | undefined;
  using context = new IOContext({ managedResource: true, ...options });
  using field = context.constructReadConstrainedTextBuffer();
  let state = 'fieldStart' as State;
  let record: string[] = [];
  let number = 1;

  const endField = (): void => {
    record.push(field.contentsAsString());
    field.resetWithEmpty();
    state = 'fieldStart';
  };
  const isBlank = (): boolean => state === 'fieldStart' && record.length === 0;
  const malformed = (problem: string): IOException =>
    new IOException(
      `${context.describeContent()}, record ${number}: ${problem} "${context.describeToken(field.toString())}"`,
    );

  for await (let text of withWholeHead(context.decode(source))) {
    if (delimiter === undefined) {
      const found = findDelimiter(text.slice(0, HEAD_LENGTH));
      delimiter = options.delimiter ?? found.delimiter;
      text = text.slice(found.start);
    }
    for (const character of text) {
      if (state === 'quoted') {
        if (character === '"') state = 'closed';
        else field.append(character);
      } else if (character === '"' && state !== 'bare') {
        if (state === 'closed') field.append('"');
        state = 'quoted';
      } else if (character === delimiter) {
        endField();
      } else if (character === '\n' || character === '\r') {
        if (isBlank()) continue;
        endField();
        yield record;
        record = [];
        number++;
      } else if (state === 'closed') {
        throw malformed(`the delimiter ${JSON.stringify(delimiter)} must follow the quoted field`);
      } else {
        field.append(character);
        state = 'bare';
      }
    }
  }
  if (state === 'quoted') throw malformed('no closing quote for');
  if (isBlank()) return;
  endField();
  yield record;
}
