import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { I2CTinyUSB } from 'bytewell/i2c';
import { SimulatedWire, simulateI2CTinyUSB } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { CONTENT, expectWorking, outcome, recorder, registers } from '../../i2c/support/rigs.js';
import { pattern } from '../../support/bytes.js';
import { fetched, requirePath } from '../fetched.js';
import { BOARDS, emulateAttiny } from './attiny.js';
import { runPico } from './pico.js';

/** An emulator is slow on a busy machine. */
const timeout = 60_000;

const targets = () => [registers(), recorder(), registers(0x2a5, { tenBit: true })];

/** The real firmware, behind `connect(wire)`, must give the same results and the same traffic as its simulator. */
function behavesAsSimulated(firmware, connect) {
  async function exercise(device, wire) {
    const bus = await I2CTinyUSB.open(device, { timeout });
    const { maxRead, maxWrite } = bus.capabilities;
    const results = [bus.capabilities];
    const attempt = async (transfer) => results.push(await bus.transfer(transfer).catch((error) => error.kind));
    for (const address of [0x20, 0x21]) {
      for (const shape of [{}, { write: [0x10, 0xff, 0] }, { write: [0x10], read: 9 }, { read: 1 }]) {
        await attempt({ address, ...shape });
      }
    }
    await attempt({ address: 0x30, write: pattern(maxWrite), read: maxRead });
    await attempt({ address: 0x2a5, tenBit: true, write: [4], read: 2 });
    wire.inject({ kind: 'data-nack', after: 1 });
    await attempt({ address: 0x30, write: [1, 2, 3] });
    results.push(await bus.scan());
    return { results, log: wire.transactions() };
  }

  it('does what its simulator does', async () => {
    const wire = new SimulatedWire(targets());
    const real = await exercise(await connect(wire), wire);
    const simulated = simulateI2CTinyUSB(targets(), { firmware });
    expect(real).toEqual(await exercise(simulated, simulated.wire));
    expect(real.results[3]).toEqual(Uint8Array.of(0xff, 0, ...CONTENT.slice(0x12, 0x19)));
    expect(real.results.at(-1)).toEqual([0x20, 0x30]);
  });
}

describe.each([
  ['original', 'avr', 'firmware/bin/firmware-avrusb.tiny45.hex'],
  ['digispark', 'digispark', 'digispark/main.hex'],
])('I2CTinyUSB on the real image for the %s, on avr8js', (board, firmware, image) => {
  const folder = fetched('harbaum/I2C-Tiny-USB');
  const emulate = (wire) => emulateAttiny(readFileSync(join(folder, image), 'utf8'), BOARDS[board], wire);

  behavesAsSimulated(firmware, async (wire) => (await emulate(wire)).device);

  it('never pulses SCL faster than it is asked to', async () => {
    const { device, clock } = await emulate(new SimulatedWire([registers()]));
    const bus = await I2CTinyUSB.open(device, { timeout });
    const simulated = simulateI2CTinyUSB([], { firmware });
    const twin = await I2CTinyUSB.open(simulated);
    // The fastest speed that has each period, in whole microseconds, is the one most at risk; so is the slowest.
    for (const hz of [400_000, ...[3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 20, 50, 100].map((us) => Math.ceil(1e6 / us))]) {
      await Promise.all([bus.setSpeed(hz), twin.setSpeed(hz)]);
      clock.fastest = 0;
      await expectWorking(bus);
      expect(clock.fastest).toBeLessThanOrEqual(hz);
      expect(clock.fastest).toBeGreaterThan(hz / 2);
      if (firmware === 'digispark') expect(simulated.wire.speed).toBe(Math.round(clock.fastest));
    }
  });

  it.each(['before-ack', 'after-ack'])('waits for a target that stretches %s', async (at) => {
    const wire = new SimulatedWire([registers()]);
    const bus = await I2CTinyUSB.open((await emulate(wire)).device, { timeout });
    const stretch = wire.inject({ kind: 'stretch', at, us: 200, after: 1, times: Infinity });
    await expectWorking(bus);
    expect(stretch.fired).toBeGreaterThan(6);
    expect(wire.transactions()).toEqual([expect.stringMatching(/^S 20W F0 Sr 20R [^-]+- P$/)]);
  });
});

describe("I2CTinyUSB on the Pico's firmware, run on this computer", () => {
  const program = requirePath(
    process.env.PICO_FIRMWARE,
    'Set PICO_FIRMWARE to a program that holds Nicolai-Electronics/rp2040-i2c-interface, and talks as pico.ts says',
  );

  behavesAsSimulated('pico', (wire) => runPico(program, wire));

  it.each([10_000, 100_000, 333_000, 400_000])('never asks its hardware for more than %i Hz', async (speed) => {
    const wire = new SimulatedWire();
    const bus = await I2CTinyUSB.open(await runPico(program, wire), { speed, timeout });
    expect(await outcome(bus.transfer({ address: 0x20 }))).toBe('address-nack');
    expect(wire.speed).toBeLessThanOrEqual(speed);
    expect(wire.speed).toBeGreaterThan(speed * 0.7);
  });

  it('declares USB 2.1, for which Windows wants a BOS descriptor, and has none', async () => {
    const device = await runPico(program, new SimulatedWire());
    const bos = { requestType: 'standard', recipient: 'device', request: 6, value: 0x0f00, index: 0 };
    expect([device.usbVersion, (await device.controlTransferIn(bos, 5)).status]).toEqual([0x0210, 'stall']);
  });
});
