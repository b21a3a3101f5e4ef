import {
  SimulatedEEPROM,
  SimulatedMultiplexer,
  SimulatedRegisters,
  SimulatedThermometer,
  SimulatedWire,
} from 'bytewell/i2c/testing';

export const DEMO_TARGETS =
  'registers at 0x20 and 0x2A5 (10-bit), a thermometer at 0x48, a 24C32 at 0x50 and a multiplexer at 0x70';

const GREETING = 'Hello from a simulated 24C32. Read it, download it, or program a file of your own into it.';

/** A bus with a few targets to try things on. */
export function createDemo(): { wire: SimulatedWire; thermometer: SimulatedThermometer } {
  const thermometer = new SimulatedThermometer(0x48, { celsius: 21.5 });
  const counting = Array.from({ length: 256 }, (_, index) => index);
  const wire = new SimulatedWire([
    new SimulatedRegisters(0x20, { content: counting }),
    thermometer,
    new SimulatedEEPROM(0x50, '24C32', { content: new TextEncoder().encode(GREETING) }),
    new SimulatedRegisters(0x2a5, { tenBit: true, content: counting.toReversed() }),
    new SimulatedMultiplexer(0x70, {
      0: [new SimulatedThermometer(0x49, { celsius: -18 })],
      1: [new SimulatedThermometer(0x49, { celsius: 4.5 })],
    }),
  ]);
  return { wire, thermometer };
}
