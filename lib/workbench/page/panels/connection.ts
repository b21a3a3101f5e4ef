import type { SimulatedDongle } from 'bytewell/i2c/testing';
import { ADAPTERS, type Adapter, type Connection, type Settings } from '../../../cli/shared/adapters.js';
import { DEMO_TARGETS } from '../../../cli/shared/demo.js';
import { speedText } from '../../../cli/shared/format.js';
import { API_NAMES, choose, granted, infoOf, obstacleTo, onDevicesChange, type Device } from '../bus/chooser.js';
import type { Session } from '../bus/session.js';
import { simulate } from '../bus/simulation.js';
import { byId, input, menu, on, select } from '../widgets/dom.js';
import { recall, remember } from '../widgets/memory.js';
import { Status } from '../widgets/status.js';
import { setUpFaults } from './faults.js';

const SPEEDS = [50_000, 100_000, 400_000, 1_000_000];

/** A device, and the adapter that drives it. `dongle` is the same device, if it is simulated. */
interface Source {
  adapter: Adapter;
  device: Device;
  dongle?: SimulatedDongle;
}

function settings(): Settings {
  return {
    timeout: Number(select('timeout').value),
    baudRate: Number(select('baud').value),
    channel: select('port').value as Settings['channel'],
    clockStretching: input('stretching').checked,
  };
}

function showConnection({ name, bus, simulated }: Connection): void {
  byId('device').textContent = simulated ? `Simulated ${name}` : name;
  const { minSpeed, maxSpeed, speeds = SPEEDS } = bus.capabilities;
  const offered = speeds.filter((hz) => hz >= minSpeed && hz <= maxSpeed);
  select('speed').replaceChildren(
    ...offered.map((hz) => new Option(speedText(hz), String(hz), false, hz === bus.speed)),
  );
}

/**
 * The bar at the top: choosing an adapter, connecting, the clock, and news of the connection. It gives the way to take
 * up the connection that this tab had before it was reloaded.
 */
export function setUpConnection(session: Session): () => Promise<void> {
  const status = new Status('connection-status', '#connect, #choose, #simulate');
  const adapter = menu('adapter', Object.fromEntries(ADAPTERS.map((it) => [it.name, it])));
  const offerFaults = setUpFaults(session, status);
  let source: Source | undefined;

  async function showGranted(): Promise<void> {
    const chosen = adapter();
    const known = await granted(chosen);
    if (chosen !== adapter()) return;
    byId('connect').textContent = known ? 'Connect' : 'Connect…';
    byId('choose').hidden = !known;
  }

  function showAdapter(): void {
    const { name, options = [] } = adapter();
    for (const option of document.querySelectorAll<HTMLElement>('[data-option]')) {
      option.hidden = !options.some((it) => it === option.dataset.option);
    }
    const obstacle = obstacleTo(adapter());
    status.say(
      obstacle ?? `Plug in your ${name} and press Connect, or press Simulate to try it with no hardware.`,
      !!obstacle,
    );
    void showGranted();
  }

  async function open(next: Source, speed?: number): Promise<string> {
    const { adapter, device, dongle } = next;
    // Unplugging the last simulation is what stops it.
    if (source?.dongle !== dongle) source?.dongle?.unplug();
    source = next;
    status.say(`Opening the ${adapter.name}…`);
    const bus = await adapter.driver.open(device, { ...settings(), speed });
    session.begin({
      bus,
      name: adapter.name,
      link: API_NAMES[adapter.api],
      device: infoOf(device),
      simulated: !!dongle,
    });
    offerFaults(dongle);
    if (dongle) return `Simulated: ${DEMO_TARGETS}.`;
    remember('sessionStorage', 'connected', adapter.name);
    const { undetected } = bus.capabilities;
    return `Connected.${undetected.length ? ` This adapter cannot detect these faults: ${undetected.join(', ')}.` : ''}`;
  }

  async function connect(ask: 'always' | 'if-needed'): Promise<string> {
    const chosen = adapter();
    const known = ask === 'if-needed' ? await granted(chosen) : undefined;
    return open({ adapter: chosen, device: known ?? (await choose(chosen)) });
  }

  function simulateChosen(): Promise<string> {
    const dongle = simulate(adapter(), settings());
    return open({ adapter: adapter(), device: dongle as Device, dongle });
  }

  async function setSpeed(): Promise<string> {
    const { bus } = session.connection;
    try {
      await bus.setSpeed(Number(select('speed').value));
    } finally {
      select('speed').value = String(bus.speed);
    }
    return `The clock is now ${speedText(bus.speed)}.`;
  }

  /** A bus keeps the timeout that it was opened with. */
  async function reopen(current: Source): Promise<string> {
    const { speed } = session.connection.bus;
    await session.end('closed');
    await open(current, speed);
    select('timeout').focus();
    return `The timeout is now ${select('timeout').selectedOptions[0].text}.`;
  }

  session.onChange((lost) => {
    const { connected } = session;
    // The control that has the focus may be about to go.
    const hadFocus = document.activeElement?.matches('#connection *, [data-needs-bus]');
    for (const control of document.querySelectorAll<HTMLElement>('[data-when]')) {
      control.hidden = connected !== (control.dataset.when === 'connected');
    }
    if (hadFocus) byId(connected ? 'disconnect' : 'connect').focus();
    if (connected) return showConnection(session.connection);
    offerFaults(undefined);
    remember('sessionStorage', 'connected', '');
    showAdapter();
    if (!lost) return;
    const advice = lost.simulated ? 'Press Simulate for a new one.' : 'Plug it in again, and press Connect.';
    status.say(`The ${lost.name} was unplugged. ${advice}`, true);
  });

  on('connect', () => status.run(() => connect('if-needed')));
  on('choose', () => status.run(() => connect('always')));
  on('simulate', () => status.run(simulateChosen));
  on('disconnect', () => session.end('closed'));
  byId('adapter').addEventListener('change', showAdapter);
  byId('speed').addEventListener('change', () => void status.run(setSpeed));
  byId('timeout').addEventListener('change', () => {
    const current = source;
    if (session.connected && current) void status.run(() => reopen(current));
  });
  onDevicesChange(() => void showGranted());
  showAdapter();

  return async () => {
    const chosen = adapter();
    const device = recall('sessionStorage', 'connected') === chosen.name && (await granted(chosen));
    if (device) await status.run(() => open({ adapter: chosen, device }));
  };
}
