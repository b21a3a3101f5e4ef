import type { Session } from '../bus/session.js';
import { counted, digits, hex } from '../text/format.js';
import { byId, element, input, on } from '../widgets/dom.js';
import { Status } from '../widgets/status.js';

const COLUMNS = Array.from({ length: 16 }, (_, index) => index);
const ROWS = COLUMNS.slice(0, 8).map((row) => row * 16);

/** The grid of addresses, laid out as `i2cdetect` does it. */
export function setUpScan(session: Session): void {
  const status = new Status('scan-status');

  function use(address: number): void {
    const isEeprom = address >= 0x50 && address <= 0x57;
    for (const panel of ['register', 'plot']) {
      input(`${panel}-address`).value = hex(address);
      input(`${panel}-ten-bit`).checked = false;
    }
    if (isEeprom) input('eeprom-address').value = hex(address);
    status.say(`${hex(address)} is now the address under ${isEeprom ? 'EEPROM, ' : ''}Registers and Live plot.`);
  }

  function cell(address: number, found: number[] | undefined): HTMLElement {
    if (address < 0x08 || address > 0x77) return element('td', '');
    if (!found?.includes(address)) return element('td', 'probed', found ? '--' : '');
    const choose = Object.assign(element('button', 'primary', digits(address)), { ariaLabel: `Use ${hex(address)}` });
    choose.addEventListener('click', () => use(address));
    return element('td', 'probed', choose);
  }

  function draw(found?: number[]): void {
    const heading = (text: string): HTMLElement => element('th', '', text);
    byId('scan-grid').replaceChildren(
      element('tr', '', element('td', ''), ...COLUMNS.map((column) => heading(digits(column, 1)))),
      ...ROWS.map((row) =>
        element('tr', '', heading(digits(row)), ...COLUMNS.map((column) => cell(row + column, found))),
      ),
    );
  }

  async function scan(): Promise<string> {
    draw();
    status.say('Scanning…');
    const found = await session.bus.scan();
    draw(found);
    if (found.length === 112) throw new Error('Every address answered, so SDA is probably held low. Check the wiring.');
    if (!found.length) return 'Nothing answered. Check the power, the pull-ups, and that SDA and SCL are not swapped.';
    return `${counted(found.length, 'target')} answered. Press one to use its address.`;
  }

  on('scan', () => status.run(scan));
  session.onChange(() => {
    if (!session.connected) return;
    draw();
    status.say('Press Scan to find the targets. It writes no data.');
  });
  draw();
}
