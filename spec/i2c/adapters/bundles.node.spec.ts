import { expect, it } from 'vitest';
import { bundle } from '../../../examples/shared/bundle.js';
import { root } from '../../support/run.js';

/** Each adapter, with words or an ID that only its own code has. */
const MARKS = {
  CH341A: 'the CH341A has not answered',
  CP2112: 'the CP2112 has not answered',
  Firmata: 'StandardFirmata',
  FT232H: String(0x6014),
  FT2232H: 'A or B',
  I2CDriver: 'many products share its USB ID',
  I2CTinyUSB: 'i2c-star',
  MCP2221: 'hid_mcp2221',
};

it.each(Object.keys(MARKS))('a program that imports %s has the code of no other adapter', async (name) => {
  const stdin = { contents: `export { ${name} } from 'bytewell/i2c'`, resolveDir: root };
  const script = String(await bundle(new URL(import.meta.url), { entryPoints: [], stdin, minify: true }));
  expect(Object.keys(MARKS).filter((adapter) => script.includes(MARKS[adapter]))).toEqual([name]);
});
