import type { SimulatedDongle } from 'bytewell/i2c/testing';
import { ADAPTERS, type Settings } from '../bus/adapters.js';
import { choose, obstacleTo, onUnplug, type Device } from '../bus/chooser.js';
import { createDemoWire, DEMO_TARGETS } from '../bus/demo.js';
import type { Connection, Session } from '../bus/session.js';
import { speedText } from '../text/format.js';
import { byId, input, menu, on, select } from '../widgets/dom.js';
import { Status } from '../widgets/status.js';
import { setUpFaults } from './faults.js';

const SPEEDS = [50_000, 100_000, 400_000, 1_000_000];

/** The bar at the top: choosing an adapter, connecting, the clock, and news of the connection. */
export function setUpConnection(session: Session): void {
  const status = new Status('connection-status', '#connect, #simulate');
  const adapter = menu('adapter', Object.fromEntries(ADAPTERS.map((it) => [it.name, it])));
  const offerFaults = setUpFaults(session, status);
  /** Aborted when the connection ends. */
  let lifetime = new AbortController();

  function showAdapter(): void {
    const { name } = adapter();
    byId('baud-option').hidden = name !== 'Firmata';
    byId('stretching-option').hidden = name !== 'FT232H';
    const obstacle = obstacleTo(adapter());
    status.say(
      obstacle ?? `Plug in your ${name} and press Connect, or press Simulate to try it with no hardware.`,
      !!obstacle,
    );
  }

  async function connect(simulated: boolean): Promise<string> {
    const chosen = adapter();
    const settings: Settings = { baudRate: Number(select('baud').value), clockStretching: input('stretching').checked };
    lifetime.abort();
    const { signal } = (lifetime = new AbortController());
    const dongle: SimulatedDongle | undefined = simulated
      ? chosen.simulate(createDemoWire(signal), settings)
      : undefined;
    const device = (dongle as Device | undefined) ?? (await choose(chosen));
    status.say(`Opening the ${chosen.name}…`);
    const bus = await chosen.driver.open(device, settings);
    onUnplug(chosen, device, () => void session.end('lost'), signal);
    session.begin({ bus, adapter: chosen, device, simulated });
    offerFaults(dongle);
    const { undetected } = bus.capabilities;
    if (simulated) return `Simulated: ${DEMO_TARGETS}.`;
    return `Connected.${undetected.length ? ` This adapter cannot detect these faults: ${undetected.join(', ')}.` : ''}`;
  }

  function showConnection({ adapter: { name }, bus, simulated }: Connection): void {
    byId('device').textContent = simulated ? `Simulated ${name}` : name;
    const { minSpeed, maxSpeed, speeds = SPEEDS } = bus.capabilities;
    const offered = speeds.filter((hz) => hz >= minSpeed && hz <= maxSpeed);
    select('speed').replaceChildren(
      ...offered.map((hz) => new Option(speedText(hz), String(hz), false, hz === bus.speed)),
    );
  }

  async function setSpeed(): Promise<string> {
    const { bus } = session;
    try {
      await bus.setSpeed(Number(select('speed').value));
    } finally {
      select('speed').value = String(bus.speed);
    }
    return `The clock is now ${speedText(bus.speed)}.`;
  }

  session.onChange((lost) => {
    const { connected } = session;
    // The control that has the focus may be about to go.
    const hadFocus = document.activeElement?.matches('#connection *, [data-needs-bus]');
    byId('connect-controls').hidden = connected;
    byId('connected-controls').hidden = !connected;
    if (hadFocus) byId(connected ? 'disconnect' : 'connect').focus();
    if (connected) return showConnection(session.connection);
    lifetime.abort();
    offerFaults(undefined);
    if (!lost) return showAdapter();
    const advice = lost.simulated ? 'Press Simulate for a new one.' : 'Plug it in again, and press Connect.';
    status.say(`The ${lost.adapter.name} was unplugged. ${advice}`, true);
  });

  on('connect', () => status.run(() => connect(false)));
  on('simulate', () => status.run(() => connect(true)));
  on('disconnect', () => session.end('closed'));
  byId('adapter').addEventListener('change', showAdapter);
  byId('speed').addEventListener('change', () => void status.run(setSpeed));
  showAdapter();
}
