// Numbers and tables as i2c-tools prints them, down to the spaces at the ends of lines, since scripts cut them up.

/** Hexadecimal digits in lower case. */
export function cell(value: number, width = 2): string {
  return value.toString(16).padStart(width, '0');
}

/** `0x4a`. */
export function byteText(value: number): string {
  return `0x${cell(value)}`;
}

/** `0x4a 0x00`, or with a width of 4, `0x004a`. */
export function valuesText(values: Iterable<number>, width = 2): string {
  return Array.from(values, (value) => `0x${cell(value, width)}`).join(' ');
}

/** The whole numbers from `first` to `last`. */
export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** The heading of a table of 16 columns. */
export const COLUMNS = `   ${range(0, 15)
  .map((column) => `  ${cell(column, 1)}`)
  .join('')}`;

/** A row of a table, with its number. */
export function row(start: number, cells: readonly string[]): string {
  return `${cell(start)}: ${cells.map((text) => `${text} `).join('')}`;
}
