import { hex } from '../../../cli/shared/format.js';
import { actionButton, byId, element } from './dom.js';

const BITS = [7, 6, 5, 4, 3, 2, 1, 0];

/** One byte as eight switches. Flipping one changes `value`, and nothing else. */
export class BitView {
  value = 0;
  readonly #id: string;
  readonly #switches = BITS.map((bit) => actionButton('0', `Bit ${bit}`, () => this.#set(this.value ^ (1 << bit))));

  /** The page has an element with this ID, and in it three more that end in `-name`, `-switches` and `-value`. */
  constructor(id: string) {
    this.#id = id;
    byId(`${id}-switches`).append(...BITS.map((bit, index) => element('span', '', `${bit}`, this.#switches[index])));
  }

  /** Shows a byte, or with none, hides the view. */
  show(name: string, value: number | undefined): void {
    byId(this.#id).hidden = value === undefined;
    byId(`${this.#id}-name`).textContent = name;
    this.#set(value ?? 0);
  }

  #set(value: number): void {
    this.value = value;
    byId(`${this.#id}-value`).textContent = `${hex(value)} = ${value}`;
    for (const [index, bit] of BITS.entries()) {
      const level = (value >> bit) & 1;
      Object.assign(this.#switches[index], { textContent: `${level}`, ariaPressed: `${level === 1}` });
    }
  }
}
