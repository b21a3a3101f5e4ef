/** A comma comes last, since where both fit, as in `Anna;12,5`, it is a decimal point. */
const CANDIDATES = ['\t', ';', ','];

/** Excel names the delimiter in a first line of this form, which is no record. */
const HINT = /^"?sep=(.)"?[;,\t]*(?:\r\n?|\n)/i;

/** How many of `lines` have `delimiter` equally often. */
function agreement(lines: string[], delimiter: string): number {
  const tally = new Map<number, number>();
  for (const line of lines) {
    const count = line.split(delimiter).length - 1;
    if (count > 0) tally.set(count, (tally.get(count) ?? 0) + 1);
  }
  return Math.max(0, ...tally.values());
}

/** The delimiter of a document that starts with `head`, and where its records start. */
export function findDelimiter(head: string): { delimiter: string; start: number } {
  const hint = HINT.exec(head);
  if (hint) return { delimiter: hint[1], start: hint[0].length };
  const lines = head.replace(/"[^"]*("|$)/g, '').split(/[\r\n]+/);
  const scores = CANDIDATES.map((candidate) => agreement(lines, candidate));
  const best = Math.max(...scores);
  return { delimiter: best > 0 ? CANDIDATES[scores.indexOf(best)] : ',', start: 0 };
}
