// Runs in the page before the workbench does. It stands in for the browser's choosers, which no test can click, and has
// them offer simulated dongles. A test reaches those through the global `bench`.
import * as testing from 'bytewell/i2c/testing';

const bench = {
  eeprom: new testing.SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 1 } }),
  registers: new testing.SimulatedRegisters(0x20),
  wide: new testing.SimulatedRegisters(0x2a5, { tenBit: true, content: [0x2a] }),
  thermometer: new testing.SimulatedThermometer(0x48, { celsius: 21.5 }),
  options: {},
  requests: [],
  device: undefined,
  unplug: undefined,
};

const SIMULATORS = {
  0x00dd: testing.simulateMCP2221,
  0x6015: testing.simulateI2CDriver,
  0x6014: testing.simulateFT232H,
  0xc631: testing.simulateI2CTinyUSB,
};

for (const name of ['hid', 'serial', 'usb']) {
  const api = new EventTarget();
  const request = async ({ filters }) => {
    bench.requests.push(name);
    const simulate = filters ? SIMULATORS[filters[0].productId ?? filters[0].usbProductId] : testing.simulateFirmata;
    const device = simulate([bench.eeprom, bench.registers, bench.wide, bench.thermometer], bench.options);
    bench.device = device;
    bench.unplug = () => {
      device.unplug();
      const event = new Event('disconnect');
      api.dispatchEvent(Object.defineProperty(event, name === 'serial' ? 'target' : 'device', { value: device }));
    };
    return name === 'hid' ? [device] : device;
  };
  api[name === 'serial' ? 'requestPort' : 'requestDevice'] = request;
  Object.defineProperty(navigator, name, { value: api });
}

Object.assign(globalThis, { bench });
