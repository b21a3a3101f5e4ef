import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { I2CAddressedBus } from '@johntalton/and-other-delights';
import { EEPROM } from '@johntalton/eeprom';
import { asDelightsBus, asPromisifiedBus } from 'bytewell/i2c';
import { SimulatedEEPROM, SimulatedRegisters } from 'bytewell/i2c/testing';
import { Pca9685Driver } from 'pca9685';
import { describe, expect, it } from 'vitest';
import { DONGLES, named } from '../../i2c/support/rigs.js';
import { pattern } from '../../support/bytes.js';

const PATIENT = { timeout: 60_000 };

// @johntalton/eeprom calls `map` on a generator, which Node has from version 22 on.
const iteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
iteratorPrototype.map ??= function (transform) {
  return Array.from(this, transform);
};

/** Loads the npm package bme280, with `bus` in the place of the Linux bus that it would open. */
function loadBme280(bus) {
  const require = createRequire(import.meta.url);
  delete require.cache[require.resolve('bme280')];
  const exports = { openPromisified: async () => asPromisifiedBus(bus) };
  require.cache[require.resolve('i2c-bus')] = { loaded: true, exports };
  return require('bme280');
}

/** A BME280 with the calibration and the readings of Bosch's worked example, which come to 25.08 °C and 1006.53 hPa. */
function bme280() {
  const sensor = new SimulatedRegisters(0x77);
  const calibration = Int16Array.of(27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000);
  const reading = (value) => [value >> 12, value >> 4, value << 4];
  sensor.memory.set(new Uint8Array(calibration.buffer), 0x88);
  sensor.memory.set([...reading(415_148), ...reading(519_888)], 0xf7);
  sensor.memory[0xd0] = 0x60;
  return sensor;
}

describe.each(named(DONGLES))('through %s', (_, rig) => {
  it('the npm package bme280 reads a sensor by asPromisifiedBus', async () => {
    const target = bme280();
    const { bus } = await rig.open([target], PATIENT);
    const sensor = await loadBme280(bus).open();
    const { temperature, pressure } = await sensor.read();
    await sensor.close();
    expect([temperature, pressure]).toEqual([expect.closeTo(25.08), expect.closeTo(1006.53)]);
    expect([target.memory[0xe0], target.memory[0xf4], bus.closed]).toEqual([0xb6, 0x27, true]);
  });

  it('the npm package pca9685 sets a pulse through the callbacks of asPromisifiedBus', async () => {
    const target = new SimulatedRegisters(0x40);
    const { bus } = await rig.open([target], PATIENT);
    let pwm;
    await promisify((done) => (pwm = new Pca9685Driver({ i2c: asPromisifiedBus(bus), frequency: 50 }, done)))();
    await promisify((done) => pwm.setPulseRange(1, 0x123, 0x456, done))();
    // The prescaler is 25 MHz ÷ 4096 ÷ 50, less one.
    expect([target.memory[0xfe], ...target.memory.slice(0x0a, 0x0e)]).toEqual([121, 0x23, 0x01, 0x56, 0x04]);
    await bus.close();
  });

  it('the npm package @johntalton/eeprom works by asDelightsBus, as far as the adapter can', async () => {
    // That driver does not wait for a write cycle, and drops a last page that is not full.
    const chip = new SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 0 } });
    const { bus } = await rig.open([chip], PATIENT);
    const shaped = asDelightsBus(bus);
    const eeprom = new EEPROM(new I2CAddressedBus(shaped, 0x50), { writePageSize: 16, readPageSize: 32 });
    await eeprom.write(0x100, pattern(80));
    expect(chip.memory.slice(0x100, 0x150)).toEqual(pattern(80));
    const read = eeprom.read(0x100, 80);
    if (shaped.supportsMultiByteDataAddress) expect(new Uint8Array(await read)).toEqual(pattern(80));
    else await expect(read).rejects.toMatchObject({ kind: 'unsupported' });
    await bus.close();
  });
});
