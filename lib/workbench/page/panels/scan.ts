import { counted, digits, hex } from '../../../cli/shared/format.js';
import { mayBeEeprom } from '../../../cli/shared/hazards.js';
import { likelyChips } from '../bus/chips.js';
import type { Session } from '../bus/session.js';
import { actionButton, byId, element, fill, on } from '../widgets/dom.js';
import { Status } from '../widgets/status.js';

const COLUMNS = Array.from({ length: 16 }, (_, index) => index);
const ROWS = COLUMNS.slice(0, 8).map((row) => row * 16);
const CHIPS_NAMED = 3;

/** The grid of addresses, laid out as `i2cdetect` does it, and what may be at each that answers. */
export function setUpScan(session: Session): void {
  const status = new Status('scan-status');

  function use(address: number): void {
    for (const panel of ['register', 'plot']) {
      fill(`${panel}-address`, hex(address));
      fill(`${panel}-ten-bit`, false);
    }
    if (mayBeEeprom(address)) fill('eeprom-address', hex(address));
    status.say(
      `${hex(address)} is now the address under ${mayBeEeprom(address) ? 'EEPROM, ' : ''}Registers and Live plot.`,
    );
  }

  function dump(address: number): void {
    if (byId('register-dump').ariaDisabled) return status.say('Registers is busy; try again when it is done.', true);
    use(address);
    byId('register-dump').focus();
    byId('register-dump').click();
  }

  function cell(address: number, found: number[] | undefined): HTMLElement {
    if (address < 0x08 || address > 0x77) return element('td', '');
    if (!found?.includes(address)) return element('td', 'probed', found ? '--' : '');
    return element(
      'td',
      'probed',
      actionButton(digits(address), `Use ${hex(address)}`, () => use(address), 'primary'),
    );
  }

  function guess(address: number): HTMLElement {
    const chips = likelyChips(address).slice(0, CHIPS_NAMED).join(', ') || 'no common chip';
    const action = actionButton('Dump', `Dump ${hex(address)}`, () => dump(address), 'quiet');
    return element('li', '', element('code', '', hex(address)), element('span', '', chips), action);
  }

  function draw(found?: number[]): void {
    const heading = (text: string): HTMLElement => element('th', '', text);
    byId('scan-grid').replaceChildren(
      element('tr', '', element('td', ''), ...COLUMNS.map((column) => heading(digits(column, 1)))),
      ...ROWS.map((row) =>
        element('tr', '', heading(digits(row)), ...COLUMNS.map((column) => cell(row + column, found))),
      ),
    );
    byId('scan-found').replaceChildren(...(found && found.length < 112 ? found.map(guess) : []));
  }

  async function scan(): Promise<string> {
    draw();
    status.say('Scanning…');
    const found = await session.bus.scan({ probe: 'auto' });
    draw(found);
    if (found.length === 112) throw new Error('Every address answered, so SDA is probably held low. Check the wiring.');
    if (!found.length) return 'Nothing answered. Check the power, the pull-ups, and that SDA and SCL are not swapped.';
    return `${counted(found.length, 'target')} answered. The chips are guessed from the address.`;
  }

  on('scan', () => status.run(scan));
  session.onRoute(() => {
    if (!session.connected) return;
    draw();
    status.say('Press Scan to find the targets. It writes no data.');
  });
  draw();
}
