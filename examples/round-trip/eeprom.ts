import { bodyInit } from 'bytewell/http';
import { EEPROM, MCP2221 } from 'bytewell/i2c';
import { SimulatedEEPROM, simulateMCP2221 } from 'bytewell/i2c/testing';
import { summaryOf } from './sha256.js';

/** Programs a chip with `bytes`, uploads the chip to `url`, and tells what was written and what came back. */
export async function throughEeprom(bytes: Uint8Array, url: string): Promise<Record<string, string>> {
  // In a browser with a real dongle, this would be `await MCP2221.request()`.
  await using bus = await MCP2221.open(simulateMCP2221([new SimulatedEEPROM(0x50, '24C32')]));
  const eeprom = new EEPROM(bus, 0x50, '24C32');
  await eeprom.write(0, bytes);

  const response = await fetch(url, await bodyInit(eeprom, { method: 'PUT', stream: true }));
  const image = new Uint8Array(await response.arrayBuffer());
  return { written: await summaryOf(bytes), uploaded: await summaryOf(image.subarray(0, bytes.length)) };
}
