// The fields that name a register, which two panels have, and the questions that go with them.
import { addressText, bytesText } from '../../../cli/shared/format.js';
import { registerlessChip } from '../bus/chips.js';
import { pointerTo, type Place } from '../bus/registers.js';
import type { Session } from '../bus/session.js';
import { parseAddress, parseRegister } from '../text/parse.js';
import { confirmOnce } from '../widgets/confirm.js';
import { field, input, select } from '../widgets/dom.js';

export type Panel = 'register' | 'plot';

const WIDTHS = ['none', '1 byte', '2 bytes', '3 bytes', '4 bytes'];

/** Fills a panel's Width menu. */
export function setUpPlace(panel: Panel): void {
  const menu = select(`${panel}-width`);
  menu.replaceChildren(...WIDTHS.map((label, width) => new Option(label, `${width}`, false, width === 1)));
  menu.addEventListener('change', () => (input(`${panel}-number`).disabled = menu.value === '0'));
}

/** The register that a panel's fields name. */
export function placeIn(panel: Panel): Place {
  const tenBit = input(`${panel}-ten-bit`).checked;
  const address = field(`${panel}-address`, (text) => parseAddress(text, tenBit));
  const width = Number(select(`${panel}-width`).value);
  return { address, tenBit, width, register: width && field(`${panel}-number`, (text) => parseRegister(text, width)) };
}

/** A read begins by writing the register's number. Where a chip could take that for data, this asks first. */
export async function mayRead({ agreed }: Session, place: Place): Promise<boolean> {
  const [name, pointer] = [addressText(place), pointerTo(place)];
  const ask = (title: string, risk: string): Promise<boolean> =>
    confirmOnce(
      agreed,
      `read ${name} ${place.width}`,
      title,
      `A read first sends ${bytesText(pointer)}. ${risk}`,
      'Read',
    );
  if (place.width > 1) {
    const stray = `${bytesText(pointer.subarray(1))} to its register ${bytesText(pointer.subarray(0, 1))}`;
    return ask(
      `Does ${name} number its registers with ${place.width} bytes?`,
      `A chip that uses one would write ${stray}.`,
    );
  }
  const chip = place.width === 1 && !place.tenBit && registerlessChip(place.address);
  return (
    !chip || ask(`Does ${name} have registers?`, `A ${chip} has none and would act on it; for that, set Width to none.`)
  );
}
