import { digits } from '../../../cli/shared/format.js';
import { byId, element } from './dom.js';

/** Bytes, of which some may be unknown. */
export type Values = ArrayLike<number | undefined>;

/** The width that a row of 16 bytes takes, in ems of its font. */
const WIDE_ROW = 47;

/** Bytes as rows of an offset, hexadecimal and ASCII: 16 to a row, or 8 where that does not fit. */
export class HexView {
  readonly #view: HTMLElement;
  readonly #onPick: ((index: number) => void) | undefined;
  #values: Values = [];
  #start = 0;
  #reference: Values | undefined;
  #columns = 16;
  #picked = -1;

  /** With `onPick`, a byte can be picked by a click or the arrow keys. */
  constructor(id: string, onPick?: (index: number) => void) {
    this.#view = byId(id);
    this.#onPick = onPick;
    new ResizeObserver(() => {
      const columns = this.#view.offsetWidth < WIDE_ROW * parseFloat(getComputedStyle(this.#view).fontSize) ? 8 : 16;
      if (columns === this.#columns) return;
      this.#columns = columns;
      // Drawing changes the height, which may not happen while sizes are being reported.
      requestAnimationFrame(() => this.#draw());
    }).observe(this.#view);
    if (!onPick) return;
    this.#view.addEventListener('click', ({ target }) => this.pick(Number((target as HTMLElement).dataset.index)));
    this.#view.addEventListener('keydown', (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -this.#columns, ArrowDown: this.#columns }[event.key];
      if (!step) return;
      event.preventDefault();
      this.pick(this.#picked + step);
      this.#view.querySelector('.picked')?.scrollIntoView({ block: 'nearest' });
    });
  }

  /** Shows `values`, numbered from `start`. Those that differ from `reference` are marked, and the first is scrolled to. */
  show(values: Values, start = 0, reference?: Values): void {
    [this.#values, this.#start, this.#reference, this.#picked] = [values, start, reference, -1];
    this.#draw();
    const first = this.#view.querySelector('mark');
    this.#view.scrollTop = first ? first.offsetTop - this.#view.offsetTop - this.#view.clientHeight / 2 : 0;
  }

  /** Picks the byte at `index`, if there is one. */
  pick(index: number): void {
    if (!(index >= 0 && index < this.#values.length)) return;
    this.#picked = index;
    this.#view.querySelector('.picked')?.classList.remove('picked');
    this.#view.querySelector(`[data-index="${index}"]`)?.classList.add('picked');
    this.#onPick?.(index);
  }

  #draw(): void {
    const rows = document.createDocumentFragment();
    const end = this.#values.length && this.#start + this.#values.length;
    const offsetWidth = Math.max(4, digits(Math.max(end - 1, 0)).length);
    let count = 0;
    // Rows begin at round offsets, so that a byte's column gives the last digit of its own.
    for (let at = this.#start - (this.#start % this.#columns); at < end; at += this.#columns, count++) {
      rows.append(element('span', 'offset', digits(at, offsetWidth)), ...this.#row(at));
    }
    this.#view.replaceChildren(rows);
    this.#view.style.setProperty('--rows', `${count}`);
  }

  #row(offset: number): (Node | string)[] {
    const cells: (Node | string)[] = [''];
    let text = '';
    for (let column = 0; column < this.#columns; column++) {
      const index = offset + column - this.#start;
      const byte = this.#values[index];
      const before = `${cells.pop() as string}${column % 8 ? ' ' : '  '}`;
      const cell = this.#cell(index);
      cells.push(...(typeof cell === 'string' ? [before + cell] : [before, cell, '']));
      text += byte === undefined ? ' ' : byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
    }
    return [...cells, element('span', 'text', `  ${text}\n`)];
  }

  /** Plain text wherever that will do, since a chip may have 262,144 bytes. */
  #cell(index: number): HTMLElement | string {
    if (index < 0 || index >= this.#values.length) return '  ';
    const byte = this.#values[index];
    const pair = byte === undefined ? '--' : digits(byte);
    const differs = byte !== (this.#reference?.[index] ?? byte);
    if (!differs && !this.#onPick) return pair;
    const cell = element(differs ? 'mark' : 'span', index === this.#picked ? 'picked' : '', pair);
    if (this.#onPick) cell.dataset.index = `${index}`;
    return cell;
  }
}
