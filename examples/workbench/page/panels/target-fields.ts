import { parseAddress, type Target } from '../text/parse.js';
import { field, input } from '../widgets/dom.js';

/** The target that a panel's Address field and 10-bit box name. */
export function targetIn(panel: 'register' | 'plot'): Target {
  const tenBit = input(`${panel}-ten-bit`).checked;
  return { address: field(`${panel}-address`, (text) => parseAddress(text, tenBit)), tenBit };
}
