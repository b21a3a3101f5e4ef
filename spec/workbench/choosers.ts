// Runs in the page before the workbench does. It stands in for the browser's choosers, which no test can click, and has
// them offer simulated dongles. A test reaches those through the global `bench`.
import * as testing from 'bytewell/i2c/testing';

const bench = {
  eeprom: new testing.SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 1 } }),
  registers: new testing.SimulatedRegisters(0x20),
  wide: new testing.SimulatedRegisters(0x2a5, { tenBit: true, content: [0x2a] }),
  thermometer: new testing.SimulatedThermometer(0x48, { celsius: 21.5 }),
  /** More targets for the next dongle. */
  extra: [],
  options: {},
  requests: [],
  device: undefined,
  unplug: undefined,
};

const SIMULATORS = {
  0x00dd: testing.simulateMCP2221,
  0x5512: testing.simulateCH341A,
  0xea90: testing.simulateCP2112,
  0x6010: testing.simulateFT2232H,
  0x6015: testing.simulateI2CDriver,
  0x6014: testing.simulateFT232H,
  0xc631: testing.simulateI2CTinyUSB,
  any: testing.simulateFirmata,
};

for (const name of ['hid', 'serial', 'usb']) {
  const api = new EventTarget();
  let granted = [];
  const plug = (productId) => {
    const { eeprom, registers, wide, thermometer, extra, options } = bench;
    const device = SIMULATORS[productId]([eeprom, registers, wide, thermometer, ...extra], options);
    bench.device = device;
    bench.unplug = () => {
      device.unplug();
      granted = [];
      const event = new Event('disconnect');
      api.dispatchEvent(Object.defineProperty(event, name === 'serial' ? 'target' : 'device', { value: device }));
    };
    granted = [device];
    return device;
  };
  api[name === 'serial' ? 'requestPort' : 'requestDevice'] = async ({ filters }) => {
    bench.requests.push(name);
    // A grant outlasts the page.
    const productId = (sessionStorage[name] = filters?.[0].productId ?? filters?.[0].usbProductId ?? 'any');
    return name === 'hid' ? [plug(productId)] : plug(productId);
  };
  api[name === 'serial' ? 'getPorts' : 'getDevices'] = async () => granted;
  if (origin !== 'null' && sessionStorage[name]) plug(sessionStorage[name]);
  Object.defineProperty(navigator, name, { value: api });
}

Object.assign(globalThis, { bench });
