import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { pattern } from '../support/bytes.js';
import { named, outcome, recorder, RIGS, spell } from './support/rigs.js';
import { useVirtualTime } from './support/virtual-time.js';

/** Around the packets of every adapter: Firmata, HID reports, serial chunks, USB packets, FIFOs and firmware limits. */
const LENGTHS = [1, 2, 30, 32, 60, 62, 64, 120, 128, 254, 256, 510, 998, 1024].flatMap((n) => [n - 1, n, n + 1]);
const lengths = [...new Set([...LENGTHS, 996, 2050])].filter(Boolean);

useVirtualTime();

describe.each(named(RIGS))('%s', (_, rig) => {
  let bus, device, wire;
  beforeEach(async () => void ({ bus, device, wire } = await rig.open([recorder()])));
  afterEach(() => expect(device?.misuse ?? []).toEqual([]));

  it('writes each length in one transaction, or refuses it', async () => {
    for (const length of lengths) {
      const write = pattern(length, length);
      const fits = length <= bus.capabilities.maxWrite;
      wire.clearLog();
      expect(await outcome(bus.transfer({ address: 0x30, write })), `${length}`).toBe(fits ? 'ok' : 'unsupported');
      expect(wire.transactions()).toEqual(fits ? [`S 30W ${spell(write)} P`] : []);
    }
  });

  it('reads each length in one transaction with a NACK on the last byte alone, or refuses it', async () => {
    for (const read of lengths) {
      wire.clearLog();
      const transfer = bus.transfer({ address: 0x30, write: read % 2 ? [7] : [], read });
      if (read > bus.capabilities.maxRead) {
        expect([await outcome(transfer), wire.log]).toEqual(['unsupported', []]);
        continue;
      }
      const bytes = await transfer;
      expect([spell(bytes), bytes.buffer.byteLength]).toEqual([spell(pattern(read)), read]);
      expect(wire.transactions()).toEqual([`S ${read % 2 ? '30W 07 Sr ' : ''}30R ${spell(bytes)}- P`]);
    }
  });
});
