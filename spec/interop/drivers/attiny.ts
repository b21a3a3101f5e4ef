import * as avr from 'avr8js';
import { PinDecoder } from '../../../lib/i2c/testing/wire/pin-decoder.js';
import { controlDevice } from './control-device.js';
import { flashOf } from './intel-hex.js';
import { controlTransfer, J, K, SE0 } from './low-speed-usb.js';

const [PINB, DDRB, PORTB, EECR, GIFR, GIMSK] = [0x36, 0x37, 0x38, 0x3c, 0x5a, 0x5b];
const USB_MHZ = 1.5;
/** Both firmwares stay off the USB for a while as they start, in microseconds. */
const START_UP = 400_000;

/** Each board's clock, its pins on port B, and the interrupt that D+ raises: INT0 on rising, or that of any change. */
export const BOARDS = {
  original: { mhz: 12, minus: 0, plus: 2, sda: 1, scl: 5, vector: 1, flag: 0x40, onFall: false },
  digispark: { mhz: 16.5, minus: 3, plus: 4, sda: 0, scl: 2, vector: 2, flag: 0x20, onFall: true },
};

/**
 * An emulated ATtiny with the shape of a `USBDevice`. It runs only during transfers. The targets on `wire` see nothing
 * but the levels of its pins, and `clock.fastest` is the highest rate, in Hz, at which two pulses of SCL have come.
 */
export async function emulateAttiny(hex, board, wire) {
  const cpu = new avr.CPU(flashOf(hex), 512);
  const bit = (register, pin) => (cpu.data[register] >> pin) & 1;
  const bitTime = board.mhz / USB_MHZ;
  const i2c = new PinDecoder(wire, () => {});
  const clock = { fastest: 0 };
  let [hostState, pending, followedAt, roseAt] = [J, false, 0, -Infinity];
  /** The states that the device has put on the USB, each with its time. */
  let sent = [];

  function followPins() {
    const released = (pin) => !bit(DDRB, pin) || bit(PORTB, pin) === 1;
    const sclWasHigh = i2c.scl;
    i2c.elapse((cpu.cycles - followedAt) / board.mhz);
    followedAt = cpu.cycles;
    i2c.drive(released(board.scl), released(board.sda));
    if (i2c.scl && !sclWasHigh) {
      clock.fastest = Math.max(clock.fastest, (board.mhz * 1e6) / (cpu.cycles - roseAt));
      roseAt = cpu.cycles;
    }
  }

  for (const register of [DDRB, PORTB]) {
    cpu.writeHooks[register] = (value) => {
      cpu.data[register] = value;
      followPins();
      const state = bit(PORTB, board.plus) ? K : bit(PORTB, board.minus) ? J : SE0;
      if (bit(DDRB, board.plus) && state !== sent.at(-1)?.state) sent.push({ state, at: cpu.cycles });
      return true;
    };
  }
  cpu.readHooks[PINB] = () => {
    followPins();
    const levels = { minus: hostState === J, plus: hostState === K, sda: i2c.sda, scl: i2c.scl };
    return Object.entries(levels).reduce((pins, [name, high]) => pins | (Number(high) << board[name]), 0);
  };
  cpu.readHooks[GIFR] = () => (pending ? board.flag : 0);
  cpu.writeHooks[GIFR] = (value) => !void (value & board.flag && (pending = false));
  // The EEPROM is never busy, and reads as zeros.
  cpu.writeHooks[EECR] = () => true;

  function runUntil(cycles, done = () => false) {
    while (cpu.cycles < cycles && !done()) {
      avr.avrInstruction(cpu);
      if (!pending || !cpu.interruptsEnabled || !(cpu.data[GIMSK] & board.flag)) continue;
      pending = false;
      avr.avrInterrupt(cpu, board.vector);
    }
  }

  const cable = {
    idle: (bitTimes) => runUntil(cpu.cycles + bitTimes * bitTime),
    send(states) {
      const began = cpu.cycles;
      sent = [];
      states.forEach((state, index) => {
        if (state !== hostState && (state === K || (hostState === K && board.onFall))) pending = true;
        hostState = state;
        runUntil(began + (index + 1) * bitTime);
      });
    },
    receive() {
      runUntil(cpu.cycles + 200 * bitTime, () => sent.length > 2 && !bit(DDRB, board.plus));
      const lengthOf = (index) => Math.round(((sent[index + 1]?.at ?? cpu.cycles) - sent[index].at) / bitTime);
      return sent.flatMap(({ state }, index) => new Array(lengthOf(index)).fill(state));
    },
  };

  runUntil(START_UP * board.mhz);
  return { device: await controlDevice((setup, data) => controlTransfer(cable, setup, data)), clock };
}
