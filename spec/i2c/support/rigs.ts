import { CH341A, CP2112, Firmata, FT2232H, FT232H, I2CDriver, I2CTinyUSB, MCP2221 } from 'bytewell/i2c';
import {
  SimulatedBus,
  SimulatedRegisters,
  simulateCH341A,
  simulateCP2112,
  simulateFirmata,
  simulateFT2232H,
  simulateFT232H,
  simulateI2CDriver,
  simulateI2CTinyUSB,
  simulateMCP2221,
} from 'bytewell/i2c/testing';
import { expect } from 'vitest';
import { pattern } from '../../support/bytes.js';

export const TIMEOUT = 150;

/** A way to open `Driver` on a simulator. `probe` is the direction in which the adapter addresses a target to probe. */
function rig(Driver, simulate, simulatorOptions = {}, { probe = 'W', ...driverOptions } = {}) {
  const variant = Object.entries({ ...simulatorOptions, ...driverOptions }).map((entry) => entry.join(' '));
  return {
    name: [Driver.name, ...variant].join(', '),
    Driver,
    probe,
    driverOptions,
    async open(targets = [], options = {}) {
      const device = simulate(targets, simulatorOptions);
      const bus = await Driver.open(device, { timeout: TIMEOUT, ...driverOptions, ...options });
      device.wire.clearLog();
      device.roundTrips = 0;
      return { bus, device, wire: device.wire };
    },
  };
}

export const mcp2221 = (options?) => rig(MCP2221, simulateMCP2221, options);
export const i2cDriver = (options?, driver?) => rig(I2CDriver, simulateI2CDriver, options, driver);
export const firmata = (options?, driver?) => rig(Firmata, simulateFirmata, options, { probe: 'R', ...driver });
export const ft232h = (options?, driver?) => rig(FT232H, simulateFT232H, options, driver);
export const ft2232h = (options?, driver?) =>
  rig(FT2232H, simulateFT2232H, options, { ...(options?.channel && { channel: options.channel }), ...driver });
export const ch341a = (options?, driver?) => rig(CH341A, simulateCH341A, options, driver);
export const cp2112 = (options?) => rig(CP2112, simulateCP2112, options, { probe: 'R' });
export const tinyUsb = (options?) =>
  rig(I2CTinyUSB, simulateI2CTinyUSB, options, { probe: options?.firmware === 'pico' ? 'R' : 'W' });

export const simulatedBus = {
  name: 'SimulatedBus',
  probe: 'W',
  async open(targets = [], options = {}) {
    const bus = new SimulatedBus(targets, { timeout: TIMEOUT, ...options });
    return { bus, device: undefined, wire: bus.wire };
  },
};

/** The adapters, with each firmware that changes what they can do. The Firmata board recovers from a hung bus. */
export const DONGLES = [
  mcp2221(),
  i2cDriver(),
  firmata({ hang: 'until-released' }),
  ft232h(),
  ft2232h(),
  ch341a(),
  cp2112(),
  tinyUsb(),
  tinyUsb({ firmware: 'pico' }),
];

/** The other readings of the facts that are in dispute, and the other firmwares and driver options. */
export const VARIANTS = [
  mcp2221({ busyPolls: 3, dataNack: 'flag', state43: 'ack', cancelReply: 'data-sheet' }),
  mcp2221({ dataNack: 'count', addressNackState: 0x23, dividerOffset: 2, restartFromIdle: 'refused' }),
  mcp2221({ busyPolls: 1, dataNack: 'latched', addressNackState: 0x21, buffersReads: true }),
  i2cDriver({ model: 'i2cdriverm' }, { batchWrites: true }),
  firmata({ firmware: '2.5', hang: 'until-released', pinReports: true, autoReset: false }),
  firmata({ firmware: 'configurable', hang: 'until-released' }, { baudRate: 115_200 }),
  ft232h({ purgeReceive: 2, packetSize: 64, clockFeedback: true }, { clockStretching: true }),
  ft2232h({ model: 'FT4232H', channel: 'B', clockFeedback: true }, { clockStretching: true }),
  ch341a({ heldClock: 'waits' }, { batchWrites: true }),
  cp2112({ busyPolls: 2, strayReports: true }),
  tinyUsb({ firmware: 'digispark', nackedTransfer: 'stalls' }),
];

export const RIGS = [simulatedBus, ...DONGLES, ...VARIANTS];

export const named = (rigs) => rigs.map((rig) => [rig.name, rig]);

export const CONTENT = pattern(256);

export const registers = (address = 0x20, options = {}) =>
  new SimulatedRegisters(address, { content: CONTENT, ...options });

/** A target that keeps the bytes of each write, and answers a read with a pattern. */
export function recorder(address = 0x30, replies = pattern(5000)) {
  let at = 0;
  return {
    address,
    writes: [],
    start({ read }) {
      at = 0;
      if (!read) this.writes.push([]);
    },
    write(byte) {
      this.writes.at(-1).push(byte);
    },
    read: () => replies[at++],
  };
}

/** Bytes as the log of the bus spells them. */
export const spell = (bytes) =>
  Array.from(bytes, (byte: number) => byte.toString(16).toUpperCase().padStart(2, '0')).join(' ');

/** The reason for which `promise` rejects. */
export const failure = (promise) =>
  promise.then(
    (value) => expect.unreachable(`Resolved with ${value}`),
    (error) => error,
  );

/** The `kind` with which `promise` rejects, or `ok`. */
export const outcome = (promise) =>
  promise.then(
    () => 'ok',
    (error) => error.kind ?? error,
  );

export async function expectWorking(bus) {
  expect(await bus.transfer({ address: 0x20, write: [0xf0], read: 4 })).toEqual(CONTENT.slice(0xf0, 0xf4));
}
