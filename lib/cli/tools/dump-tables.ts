// The two tables of i2cdump. Each row is printed as soon as it has been read.
import { cell, COLUMNS, range, row } from './output.js';
import type { Host } from './tool.js';

/** A register's value, or `undefined` if it could not be read. */
type Value = number | undefined;

/** The registers of each row that holds any from `first` to `last`. */
function rows(first: number, last: number, width: number): number[][] {
  const starts = range(Math.floor(first / width), Math.floor(last / width)).map((index) => index * width);
  return starts.map((start) => range(start, start + width - 1));
}

function valueCell(values: Map<number, Value>, register: number, width: number): string {
  const value = values.get(register);
  if (value !== undefined) return cell(value, width);
  return (values.has(register) ? 'X' : ' ').repeat(width);
}

function character(values: Map<number, Value>, register: number): string {
  const value = values.get(register);
  if (value === undefined) return valueCell(values, register, 1);
  if (value === 0x00 || value === 0xff) return '.';
  return value < 0x20 || value > 0x7e ? '?' : String.fromCharCode(value);
}

/** Prints bytes. `read` gives one or more, from a register on. The text of a `ragged` table ends with the last byte. */
export async function printBytes(
  host: Host,
  first: number,
  last: number,
  read: (register: number) => Promise<Value[]>,
  { ragged = false } = {},
): Promise<void> {
  const values = new Map<number, Value>();
  let next = first;
  host.print(`${COLUMNS}    0123456789abcdef\n`);
  for (const registers of rows(first, last, 16)) {
    while (next <= Math.min(last, registers[15])) for (const value of await read(next)) values.set(next++, value);
    const cells = registers.map((register) => valueCell(values, register, 2));
    const text = registers.filter((it) => !ragged || it <= last).map((register) => character(values, register));
    host.print(`${row(registers[0], cells)}   ${text.join('')}\n`);
  }
}

/** Prints a word for each register. */
export async function printWords(
  host: Host,
  first: number,
  last: number,
  read: (register: number) => Promise<Value>,
): Promise<void> {
  const values = new Map<number, Value>();
  host.print('     0,8  1,9  2,a  3,b  4,c  5,d  6,e  7,f\n');
  for (const registers of rows(first, last, 8)) {
    for (const register of registers)
      if (register >= first && register <= last) values.set(register, await read(register));
    const cells = registers.map((register) => valueCell(values, register, 4));
    host.print(`${row(registers[0], cells)}\n`);
  }
}
