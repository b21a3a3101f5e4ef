/**
 * I2C targets as sources and sinks of bytes, through USB and serial adapters.
 * @module bytewell/i2c
 */
export { CH341A, type CH341AOptions } from './adapters/ch341a/ch341a.js';
export { CP2112 } from './adapters/cp2112/cp2112.js';
export { Firmata, type FirmataOptions } from './adapters/firmata/firmata.js';
export { fromNodeHid, type NodeHidDevice } from './adapters/from-node-hid.js';
export { FT2232H, type FT2232HOptions } from './adapters/ftdi/ft2232h.js';
export { FT232H, type FT232HOptions } from './adapters/ftdi/ft232h.js';
export { fromNodeSerial, type NodeSerialPort } from './adapters/from-node-serial.js';
export { I2CTinyUSB } from './adapters/i2c-tiny-usb.js';
export { I2CDriver, type I2CDriverOptions } from './adapters/i2cdriver/i2cdriver.js';
export { MCP2221 } from './adapters/mcp2221/mcp2221.js';
export { MCP2221Pins } from './adapters/mcp2221/pins.js';
export type { I2CBlindSpot, I2CCapabilities } from './capabilities.js';
export type * from './devices.js';
export type { EEPROMChip, EEPROMGeometry, EEPROMModel } from './eeprom-models.js';
export { EEPROM, type EEPROMCallOptions, type EEPROMWriteOptions } from './eeprom.js';
export { I2CBus, type I2CBusOptions } from './i2c-bus.js';
export { I2CException, type I2CErrorKind, type I2CExceptionOptions } from './i2c-exception.js';
export { I2C } from './i2c.js';
export { Multiplexer } from './multiplexer.js';
export type { I2CPollOptions } from './poll.js';
export type { I2CScanOptions } from './scan.js';
export type { BlockRead, BlockWritten } from './shapes/blocks.js';
export type { CallbackSide } from './shapes/callbacks.js';
export { asDelightsBus, type DelightsBus } from './shapes/delights-bus.js';
export { asPromisifiedBus, type I2CFunctions, type NodeI2CBus, type PromisifiedBus } from './shapes/promisified-bus.js';
export { SMBus, type SMBusBlockOptions, type SMBusOptions } from './smbus.js';
export type { I2CTransaction, I2CTransfer } from './transaction.js';
