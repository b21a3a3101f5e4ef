import { I2CException, type I2CBus } from 'bytewell/i2c';
import { version } from '../../../package.json';
import type { Connection } from './adapters.js';
import { addressText, counted, digits, errorText, hex, printable, speedText } from './format.js';
import { isKind, mayBeEeprom } from './hazards.js';

/** A register that the user has allowed the check to read. */
export interface RegisterRead {
  address: number;
  tenBit?: boolean;
  write: Uint8Array;
  read: number;
}

/** A named step. It gives what it saw, or `undefined` if it does not apply, and throws if it fails. */
type Check = [name: string, run: () => Promise<string | undefined>];

/** Long enough to cross a packet boundary of every adapter. */
const LONG_READ = 1100;
const TIMED_PROBES = 20;

const listed = (addresses: number[]): string => addresses.map((address) => hex(address)).join(' ') || 'no targets';

function describe({ name, link, device, simulated, bus }: Connection, platform: string): string[] {
  const { vendorId, productId = 0, productName = '' } = device;
  const id = vendorId === undefined ? 'no USB ID' : `${digits(vendorId, 4)}:${digits(productId, 4)}`;
  const { maxRead, maxWrite, maxCommand, tenBit, undetected } = bus.capabilities;
  const limits = `read ${maxRead}, write ${maxWrite}, command ${maxCommand}`.replaceAll('Infinity', 'any');
  return [
    `Adapter: ${name} through ${link}${simulated ? ' (SIMULATED)' : ''}, at ${speedText(bus.speed)}`,
    `Device:  ${id} ${printable(productName)}`.trimEnd(),
    `Limits:  ${limits}${tenBit ? '' : ', 7-bit only'}`,
    `Faults:  ${undetected.length ? `cannot detect ${undetected.join(', ')}` : 'detects all kinds'}`,
    `Host:    ${platform}`,
  ];
}

async function expectNack(attempt: Promise<unknown>): Promise<string> {
  try {
    await attempt;
  } catch (error) {
    if (isKind(error, 'address-nack')) return 'address-nack';
    throw error;
  }
  throw new Error('an address that the scan did not find has answered');
}

/** The steps. None writes a data byte, except the number of `register`, and none raises the clock. */
function checksOf(bus: I2CBus, register: RegisterRead | undefined): Check[] {
  let found: number[] = [];
  const absent = (): number =>
    Array.from({ length: 112 }, (_, index) => 0x77 - index).find((it) => !found.includes(it)) ?? 0x77;
  const scan = async (): Promise<string> => {
    found = await bus.scan({ probe: 'auto' });
    if (found.length === 112) throw new Error('every address answered, so SDA is probably held low');
    return listed(found);
  };
  const rescan = async (): Promise<string> => {
    const again = listed(await bus.scan({ probe: 'auto' }));
    if (again !== listed(found)) throw new Error(`found ${again} this time`);
    return 'the same targets';
  };
  const timeProbes = async (): Promise<string | undefined> => {
    const [address] = found;
    if (!found.length) return undefined;
    const start = performance.now();
    for (let count = 0; count < TIMED_PROBES; count++) await bus.scan({ probe: 'auto', first: address, last: address });
    return `${((performance.now() - start) / TIMED_PROBES).toFixed(1)} ms each`;
  };
  // Only an EEPROM is read unasked: on other chips, a read can clear a flag or empty a queue.
  const readEeprom = async (read: number): Promise<string | undefined> => {
    const address = found.find(mayBeEeprom);
    if (!address) return undefined;
    const { length } = await bus.transfer({ address, read });
    return `${counted(length, 'byte')} from ${hex(address)}`;
  };
  const readRegister = async (): Promise<string | undefined> => {
    if (!register) return undefined;
    const [first, second] = await Promise.all([bus.transfer(register), bus.transfer(register)]);
    const sameness = String(first) === String(second) ? 'the same' : 'different';
    return `${counted(first.length, 'byte')} from ${addressText(register)}, twice, ${sameness}`;
  };
  return [
    ['Scan', scan],
    ['Probe of no target', () => expectNack(bus.transfer({ address: absent() }))],
    ['Read of no target', () => expectNack(bus.transfer({ address: absent(), read: 1 }))],
    ['Probes of a target', timeProbes],
    ['Short read', () => readEeprom(1)],
    ['Long read', () => readEeprom(Math.min(LONG_READ, bus.capabilities.maxRead))],
    ['Register read', readRegister],
    ['Second scan', rescan],
  ];
}

/** Checks an adapter, and gives the lines of the report as they come. It holds no byte that was read. */
export async function* selfCheck(
  connection: Connection,
  platform: string,
  register?: RegisterRead,
): AsyncGenerator<string> {
  yield `bytewell ${version} I2C self-check, ${new Date().toISOString()}`;
  yield* describe(connection, platform);
  yield '';
  for (const [name, run] of checksOf(connection.bus, register)) {
    try {
      const seen = await run();
      yield seen === undefined ? `skip ${name}` : `ok   ${name}: ${seen}`;
    } catch (error) {
      yield `FAIL ${name}: ${error instanceof I2CException ? `[${error.kind}] ` : ''}${errorText(error)}`;
      if (isKind(error, 'disconnected')) return;
    }
  }
}
