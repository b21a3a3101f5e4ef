import { digits } from '../text/format.js';
import { byId, element } from './dom.js';

/** The width that a row of 16 bytes takes, in ems of its font. */
const WIDE_ROW = 47;

/** Bytes as rows of an offset, hexadecimal and ASCII: 16 to a row, or 8 where that does not fit. */
export class HexView {
  readonly #view: HTMLElement;
  #bytes: Uint8Array = new Uint8Array(0);
  #start = 0;
  #reference: Uint8Array | undefined;
  #columns = 16;

  constructor(id: string) {
    this.#view = byId(id);
    new ResizeObserver(() => {
      const columns = this.#view.offsetWidth < WIDE_ROW * parseFloat(getComputedStyle(this.#view).fontSize) ? 8 : 16;
      if (columns === this.#columns) return;
      this.#columns = columns;
      this.#draw();
    }).observe(this.#view);
  }

  /** Shows `bytes`, numbered from `start`. Those that differ from `reference` are marked, and the first is scrolled to. */
  show(bytes: Uint8Array, start = 0, reference?: Uint8Array): void {
    [this.#bytes, this.#start, this.#reference] = [bytes, start, reference];
    this.#draw();
    const first = this.#view.querySelector('mark');
    this.#view.scrollTop = first ? first.offsetTop - this.#view.offsetTop - this.#view.clientHeight / 2 : 0;
  }

  #draw(): void {
    const rows = document.createDocumentFragment();
    const end = this.#start + this.#bytes.length;
    // Rows begin at round offsets, so that a byte's column gives the last digit of its own.
    for (let at = this.#start - (this.#start % this.#columns); this.#bytes.length && at < end; at += this.#columns) {
      rows.append(...this.#row(at));
    }
    this.#view.replaceChildren(rows);
  }

  #row(offset: number): (Node | string)[] {
    const cells: (Node | string)[] = [''];
    let text = '';
    for (let column = 0; column < this.#columns; column++) {
      const index = offset + column - this.#start;
      const byte = this.#bytes[index] as number | undefined;
      const [gap, pair] = [column % 8 ? ' ' : '  ', byte === undefined ? '  ' : digits(byte)];
      const before = cells.pop() as string;
      if (byte === (this.#reference?.[index] ?? byte)) cells.push(before + gap + pair);
      else cells.push(before + gap, element('mark', '', pair), '');
      text += byte === undefined ? ' ' : byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
    }
    return [element('span', 'offset', digits(offset, 4)), ...cells, element('span', 'text', `  ${text}\n`)];
  }
}
