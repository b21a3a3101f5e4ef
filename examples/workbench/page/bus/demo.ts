import { SimulatedEEPROM, SimulatedRegisters, SimulatedThermometer, SimulatedWire } from 'bytewell/i2c/testing';

export const DEMO_TARGETS = 'registers at 0x20, a thermometer at 0x48, a 24C32 at 0x50 and 10-bit registers at 0x2A5';

const GREETING = 'Hello from a simulated 24C32. Read it, download it, or program a file of your own into it.';

/** A bus with a few targets to try things on, whose temperature drifts until `signal` is aborted. */
export function createDemoWire(signal: AbortSignal): SimulatedWire {
  const thermometer = new SimulatedThermometer(0x48, { celsius: 22 });
  const counting = Array.from({ length: 256 }, (_, index) => index);
  const wire = new SimulatedWire([
    new SimulatedRegisters(0x20, { content: counting }),
    thermometer,
    new SimulatedEEPROM(0x50, '24C32', { content: new TextEncoder().encode(GREETING) }),
    new SimulatedRegisters(0x2a5, { tenBit: true, content: counting.toReversed() }),
  ]);
  const timer = setInterval(() => {
    const seconds = performance.now() / 1000;
    thermometer.celsius = 22 + 2 * Math.sin(seconds / 2) + 0.6 * Math.sin(seconds * 1.7) + Math.random() / 8;
    // The page has its own log, and nothing else would keep this one from growing.
    wire.clearLog();
  }, 50);
  signal.addEventListener('abort', () => clearInterval(timer));
  return wire;
}
