import { Multiplexer } from 'bytewell/i2c';
import { hex } from '../../../cli/shared/format.js';
import type { Session } from '../bus/session.js';
import { confirm } from '../widgets/confirm.js';
import { byId, element, select } from '../widgets/dom.js';
import { Status } from '../widgets/status.js';

const CHANNELS = [0, 1, 2, 3, 4, 5, 6, 7];
const MAIN_BUS = 'Main bus';

const mayBeMultiplexer = (address: number): boolean => address >= 0x70 && address <= 0x77;

/** The menu that puts all panels behind a channel. It appears once a scan has found what may be a multiplexer. */
export function setUpChannels(session: Session): void {
  const status = new Status('scan-status');
  const menu = select('channel');
  /** Those that the user has vouched for. */
  const multiplexers = new Set<number>();
  let current = MAIN_BUS;

  function offer(addresses: number[]): void {
    const group = (address: number): HTMLElement => {
      const options = CHANNELS.map((it) => new Option(`${hex(address)}, channel ${it}`, `${address} ${it}`));
      return Object.assign(element('optgroup', '', ...options), { label: `Multiplexer at ${hex(address)}` });
    };
    menu.replaceChildren(new Option(MAIN_BUS), ...addresses.map(group));
    byId('channel-option').hidden = !addresses.length;
  }

  async function vouchFor(address: number): Promise<boolean> {
    const text = 'Choosing a channel writes a byte to it. A TCA9548A or PCA9548 expects that, and other chips may not.';
    if (!multiplexers.has(address) && (await confirm(`Is ${hex(address)} a multiplexer?`, text, 'Use it'))) {
      multiplexers.add(address);
    }
    return multiplexers.has(address);
  }

  async function choose(): Promise<string> {
    const { bus } = session.connection;
    const wanted = menu.value;
    const [address, channel] = wanted.split(' ').map(Number);
    try {
      if (wanted !== MAIN_BUS && !(await vouchFor(address))) return 'Nothing was written.';
      session.route(wanted === MAIN_BUS ? undefined : new Multiplexer(bus, address).channel(channel));
      current = wanted;
    } finally {
      menu.value = current;
    }
    return `All panels now use ${wanted === MAIN_BUS ? 'the main bus' : `channel ${channel} of ${hex(address)}`}. Press Scan.`;
  }

  menu.addEventListener('change', () => void status.run(choose));
  session.onActivity(({ result }) => {
    const found = Array.isArray(result) ? result.filter(mayBeMultiplexer) : [];
    if (found.length && current === MAIN_BUS) offer(found);
  });
  session.onChange(() => {
    current = MAIN_BUS;
    multiplexers.clear();
    offer([]);
  });
}
