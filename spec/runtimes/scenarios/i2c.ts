import { ByteArrayInputStream } from 'bytewell';
import * as api from 'bytewell/i2c';
import * as testing from 'bytewell/i2c/testing';
import { assertSameBytes, collect, pattern } from '../../support/bytes.js';
import { fails, same } from '../guest/assert.js';

const through = (adapter) => async () => {
  const bus = await api[adapter].open(testing[`simulate${adapter}`]([new testing.SimulatedEEPROM(0x50, '24C02')]), {
    timeout: 20_000,
  });
  try {
    const eeprom = new api.EEPROM(bus, 0x50, '24C02');
    await new ByteArrayInputStream(pattern(256)).readable.pipeTo(eeprom.writable);
    assertSameBytes(await collect(eeprom.readable), pattern(256));
    const error = await fails(() => bus.transfer({ address: 0x51, read: 1 }), 'I2CException');
    same(error.address, 0x51);
  } finally {
    await bus.close();
  }
};

export const i2c = Object.fromEntries(
  ['MCP2221', 'CH341A', 'CP2112', 'FT232H', 'FT2232H', 'I2CDriver', 'Firmata', 'I2CTinyUSB'].map((adapter) => [
    `an EEPROM is streamed through a simulated ${adapter}`,
    through(adapter),
  ]),
);
