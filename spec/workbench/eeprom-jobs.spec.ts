import { EEPROM } from 'bytewell/i2c';
import { SimulatedBus, SimulatedEEPROM } from 'bytewell/i2c/testing';
import { expect, it } from 'vitest';
import { program, readBack } from '../../lib/workbench/page/bus/eeprom-jobs.js';
import { pattern } from '../support/bytes.js';

it('counts the progress of a file with gaps over all of its parts', async () => {
  const eeprom = new EEPROM(new SimulatedBus([new SimulatedEEPROM(0x50, '24C02')]), 0x50, '24C02');
  const segments = [0, 64].map((offset) => ({ offset, bytes: pattern(8, offset + 1) }));
  const counts = [];
  const progress = { signal: new AbortController().signal, onProgress: (count) => counts.push(count) };
  await program(eeprom, segments, progress);
  expect(await readBack(eeprom, segments, progress)).toEqual(segments);
  expect(counts).toEqual([8, 16, 8, 16]);
});
