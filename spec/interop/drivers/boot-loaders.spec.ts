import { readFileSync } from 'node:fs';
import { Firmata } from 'bytewell/i2c';
import { SimulatedWire } from 'bytewell/i2c/testing';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { CONTENT, registers } from '../../i2c/support/rigs.js';
import { pause } from '../../i2c/support/virtual-time.js';
import { requirePath } from '../fetched.js';
import { ATMEGA2560, ATMEGA328P, emulateArduino, standardFirmata } from './arduino.js';

const UNO = { chip: ATMEGA328P, sketch: 'duemilanove328', image: 'optiboot/optiboot_atmega328.hex' };
const MEGA = { chip: ATMEGA2560, sketch: 'mega', image: 'stk500v2/stk500boot_v2_mega2560.hex' };
const FOLDER = '/usr/share/arduino/hardware/arduino/avr/bootloaders';

/** The driver's clock is the emulator's, so its defaults meet the board's real times on a machine of any speed. */
function afterReset({ chip, sketch, image }) {
  const bootLoader = readFileSync(`${FOLDER}/${image}`, 'utf8');
  const options = { chip, bootLoader, elapse: (ms) => vi.advanceTimersByTime(ms) };
  const port = emulateArduino(standardFirmata(sketch), new SimulatedWire([registers()]), options);
  onTestFinished(() => port.close());
  return port;
}

describe('StandardFirmata behind the real boot loader', () => {
  if (!process.env.REQUIRE_TOOLS) requirePath(FOLDER, 'arduino-core-avr is not installed');
  beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
  afterEach(() => vi.useRealTimers());

  it.each([
    ['an Uno', UNO, 3600],
    ['a Mega 2560', MEGA, 2600],
  ])('of %s opens with the default options, as soon as the sketch has started', async (_, board, limit) => {
    const began = performance.now();
    await using bus = await Firmata.open(afterReset(board));
    expect(performance.now() - began).toBeLessThan(limit);
    await bus.transfer({ address: 0x20, write: [0x10] });
    expect(await bus.transfer({ address: 0x20, read: 4 })).toEqual(CONTENT.slice(0x10, 0x14));
  });

  it('of a Mega 2560 does not start for a host that asks at once', async () => {
    const port = afterReset(MEGA);
    await port.open();
    const heard = port.readable.getReader().read();
    await port.writable.getWriter().write(Uint8Array.of(0xf9));
    expect(await Promise.race([heard, pause(3000)])).toBeUndefined();
  });
});
