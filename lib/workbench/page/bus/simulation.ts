import {
  simulateCH341A,
  simulateCP2112,
  simulateFirmata,
  simulateFT2232H,
  simulateFT232H,
  simulateI2CDriver,
  simulateI2CTinyUSB,
  simulateMCP2221,
  type SimulatedDongle,
  type SimulatedWire,
} from 'bytewell/i2c/testing';
import type { Adapter, AdapterName, Settings } from '../../../cli/shared/adapters.js';
import { createDemo } from '../../../cli/shared/demo.js';

const SIMULATORS: Record<AdapterName, (wire: SimulatedWire, settings: Settings) => SimulatedDongle> = {
  MCP2221: (wire) => simulateMCP2221(wire),
  CH341A: (wire) => simulateCH341A(wire),
  CP2112: (wire) => simulateCP2112(wire),
  FT2232H: (wire, { channel, clockStretching }) => simulateFT2232H(wire, { channel, clockFeedback: clockStretching }),
  I2CDriver: (wire) => simulateI2CDriver(wire),
  Firmata: (wire, { baudRate }) =>
    simulateFirmata(wire, { hang: 'until-released', firmware: baudRate === 115_200 ? 'configurable' : '2.5.9' }),
  FT232H: (wire, { clockStretching }) => simulateFT232H(wire, { clockFeedback: clockStretching }),
  'i2c-tiny-usb': (wire) => simulateI2CTinyUSB(wire),
};

/** A simulated dongle with a few targets, whose temperature drifts until it is unplugged. */
export function simulate(adapter: Adapter, settings: Settings): SimulatedDongle {
  const { wire, thermometer } = createDemo();
  const dongle = SIMULATORS[adapter.name](wire, settings);
  const timer = setInterval(() => {
    if (!dongle.connected) clearInterval(timer);
    const seconds = performance.now() / 1000;
    thermometer.celsius = 22 + 2 * Math.sin(seconds / 2) + 0.6 * Math.sin(seconds * 1.7) + Math.random() / 8;
    // The page has its own log, and nothing else would keep this one from growing.
    wire.clearLog();
  }, 50);
  return dongle;
}
