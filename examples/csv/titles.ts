/** With more lines of one cell than this, a file is a list. */
const MOST_TITLES = 5;

const filled = (record: string[]): number => record.filter((field) => field.trim() !== '').length;

/** Passes `records` on without empty rows, and gives the title rows above a table to `onTitle`. */
export async function* withoutTitles(
  records: AsyncIterable<string[]>,
  onTitle: (title: string) => void,
): AsyncGenerator<string[]> {
  let titles: string[][] | undefined = [];
  for await (const record of records) {
    if (filled(record) === 0) continue;
    if (titles && filled(record) === 1 && titles.length < MOST_TITLES) {
      titles.push(record);
      continue;
    }
    if (filled(record) === 1) yield* titles ?? [];
    else titles?.forEach((title) => onTitle(title.join('')));
    titles = undefined;
    yield record;
  }
  yield* titles ?? [];
}
