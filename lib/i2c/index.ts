/**
 * I2C targets as sources and sinks of bytes, through USB and serial adapters.
 * @module bytewell/i2c
 */
export type { I2CBlindSpot, I2CCapabilities } from './capabilities.js';
export type * from './devices.js';
export { I2CBus, type I2CBusOptions, type I2CScanOptions } from './i2c-bus.js';
export { I2CException, type I2CErrorKind, type I2CExceptionOptions } from './i2c-exception.js';
export type { I2CTransaction, I2CTransfer } from './transaction.js';
