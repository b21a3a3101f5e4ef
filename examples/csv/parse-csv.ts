import { IOContext, IOException, type ByteSource, type IOContextOptions } from 'bytewell';

/** Where the parser stands: `closed` is just behind a quote in a quoted field, which ends it unless another follows. */
type State = 'fieldStart' | 'bare' | 'quoted' | 'closed';

export interface CsvOptions extends IOContextOptions {
  /** The character between fields. By default it is the first comma, semicolon or tab of the first record. */
  delimiter?: string;
}

/**
 * The records of a CSV document (RFC 4180), as they arrive. The context finds the encoding and holds the input to its
 * limits, and one text buffer collects each field, however the chunks cut it. Empty lines are skipped.
 */
export async function* parseCsv(source: ByteSource, options: CsvOptions = {}): AsyncGenerator<string[]> {
  let { delimiter } = options;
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

  for await (const text of context.decode(source)) {
    for (const character of text) {
      if (state === 'quoted') {
        if (character === '"') state = 'closed';
        else field.append(character);
      } else if (character === '"' && state !== 'bare') {
        if (state === 'closed') field.append('"');
        state = 'quoted';
      } else if (delimiter ? character === delimiter : ',;\t'.includes(character)) {
        delimiter = character;
        endField();
      } else if (character === '\n' || character === '\r') {
        if (isBlank()) continue;
        endField();
        yield record;
        delimiter ??= ',';
        record = [];
        number++;
      } else if (state === 'closed') {
        throw malformed(`the delimiter ${JSON.stringify(delimiter ?? ',')} must follow the quoted field`);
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
