// From what a command line calls a bus to a device, and back.
import { SimulatedBus } from 'bytewell/i2c/testing';
import { PeerError, PEERS, pluggedIn, serialPortAt, type Plugged } from './peers.js';
import {
  ADAPTERS,
  hasIdOf,
  parseBusName,
  SIMULATED,
  type Adapter,
  type Connection,
  type Settings,
} from './shared/adapters.js';
import { createDemo } from './shared/demo.js';
import { errorText, printable, quote } from './shared/format.js';
import type { ListedBus } from './tools/tool.js';

export const BUS_NAMES = [...ADAPTERS.map(({ name }) => name.toLowerCase()), SIMULATED];

/** serialport's errors have no code. These are its words on Unix and on Windows. */
const NO_SUCH_PORT = /No such file or directory|File not found/;

/** A Firmata board has no USB ID of its own, so any USB serial port may be one, unless it is another adapter's. */
function candidates(adapter: Adapter, devices: Plugged[]): Plugged[] {
  if (adapter.driver.filters.length) return devices.filter((device) => hasIdOf(adapter, device));
  return devices.filter((device) => device.vendorId !== undefined && !ADAPTERS.some((it) => hasIdOf(it, device)));
}

/** What tells a device from the others of its kind: a port's path, a serial number, or failing those, its place. */
function choiceOf({ api }: Adapter, device: Plugged, all: Plugged[]): string {
  const { serialNumber, path } = device;
  const unique = api !== 'serial' && all.filter((it) => it.serialNumber === serialNumber).length === 1;
  return printable((unique && serialNumber) || path || `${all.indexOf(device) + 1}`);
}

function busNameOf(adapter: Adapter, device: Plugged, all: Plugged[]): string {
  const name = adapter.name.toLowerCase();
  return all.length === 1 && adapter.api !== 'serial' ? name : `${name}:${choiceOf(adapter, device, all)}`;
}

async function find(adapter: Adapter, choice: string | undefined): Promise<Plugged> {
  const isChosen = (device: Plugged): boolean => choice === device.serialNumber || choice === device.path;
  if (adapter.api === 'serial' && choice) {
    // A port need not be listed to be opened: a pty is not, and nothing is on a Linux without udev.
    return (await pluggedIn('serial').catch(() => [])).find(isChosen) ?? serialPortAt(choice);
  }
  const devices = await pluggedIn(adapter.api).catch((cause: unknown) => {
    if (cause instanceof PeerError) throw cause;
    throw new Error(
      `This system does not let ${PEERS[adapter.api]} look for the ${adapter.name}: ${errorText(cause)}`,
      { cause },
    );
  });
  const all = candidates(adapter, devices);
  const chosen = all.filter((it) => choice === undefined || isChosen(it) || choice === choiceOf(adapter, it, all));
  if (chosen.length === 1) return chosen[0];
  const names = all.map((device) => busNameOf(adapter, device, all)).join(', ');
  if (chosen.length) throw new Error(`There is more than one ${adapter.name}; choose among ${names}`);
  if (all.length) throw new Error(`No ${adapter.name} is at ${quote(choice ?? '')}; choose among ${names}`);
  const advice = adapter.api === 'serial' ? `, or name its port, as in ${adapter.name.toLowerCase()}:COM3` : '';
  throw new Error(`No ${adapter.name} was found; check its cable${advice}`);
}

/** Opens the bus that a command line names. */
export async function openBus(busName: string, settings: Settings): Promise<Connection> {
  if (busName === SIMULATED) {
    const bus = new SimulatedBus(createDemo().wire, settings);
    return { bus, name: SIMULATED, link: 'simulation', device: {}, simulated: true };
  }
  const { adapter, choice } = parseBusName(busName);
  if (!adapter) throw new Error(`BUS must be an adapter's name, not ${quote(busName)}: one of ${BUS_NAMES.join(', ')}`);
  const device = await find(adapter, choice);
  const reached = await device.reach(settings).catch((cause: unknown) => {
    if (cause instanceof PeerError) throw cause;
    const advice = 'Close other programs that use it; on Linux it needs a udev rule, as in docs/adapters.md';
    throw new Error(`Cannot open the ${adapter.name}: ${errorText(cause)} ${advice}`, { cause });
  });
  const bus = await adapter.driver.open(reached, settings).catch((cause: unknown) => {
    if (!NO_SUCH_PORT.test(errorText(cause))) throw cause;
    throw new Error(`Cannot open the ${adapter.name}: there is no such port; i2cdetect -l lists them`, { cause });
  });
  return { bus, name: adapter.name, link: PEERS[adapter.api], device, simulated: false };
}

/** The buses that are there. `warn` hears of each kind of device that cannot be looked for. */
export async function listBuses(warn: (line: string) => void): Promise<ListedBus[]> {
  const buses: ListedBus[] = [];
  for (const api of ['hid', 'serial', 'usb'] as const) {
    const adapters = ADAPTERS.filter((it) => it.api === api);
    const devices = await pluggedIn(api).catch((error: unknown) => {
      warn(`Cannot look for ${adapters.map(({ name }) => name).join(', ')}: ${(error as Error).message}`);
      return [];
    });
    for (const adapter of adapters) {
      const all = candidates(adapter, devices);
      for (const device of all) {
        const product = printable(device.productName ?? adapter.name);
        buses.push({ name: busNameOf(adapter, device, all), product, link: PEERS[api] });
      }
    }
  }
  return [...buses, { name: SIMULATED, product: 'Simulated bus', link: 'simulation' }];
}
