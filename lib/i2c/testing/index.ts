/**
 * Simulated targets, a simulated bus and simulated dongles, to test I2C code without hardware.
 * @module bytewell/i2c/testing
 */
export type { SimulatedDongle, SimulatedDongleOptions } from './devices/dongle.js';
export type { SimulatedHIDDevice } from './devices/hid-device.js';
export type { SimulatedSerialOptions, SimulatedSerialPort } from './devices/serial-port.js';
export type { SimulatedUSBDevice } from './devices/usb-device.js';
export { simulateCH341A, type SimulatedCH341AOptions } from './dongles/ch341a/index.js';
export { simulateCP2112, type SimulatedCP2112, type SimulatedCP2112Options } from './dongles/cp2112/index.js';
export { simulateFirmata, type SimulatedFirmataOptions } from './dongles/firmata/index.js';
export {
  simulateFT2232H,
  simulateFT232H,
  type SimulatedFT2232HOptions,
  type SimulatedFT232HOptions,
} from './dongles/ftdi/index.js';
export { simulateI2CTinyUSB, type SimulatedI2CTinyUSBOptions } from './dongles/i2c-tiny-usb/index.js';
export { simulateI2CDriver, type SimulatedI2CDriverOptions } from './dongles/i2cdriver/index.js';
export { simulateMCP2221, type SimulatedMCP2221 } from './dongles/mcp2221/index.js';
export type { SimulatedMCP2221Options } from './dongles/mcp2221/options.js';
export type { SimulatedPin, SimulatedPinMode } from './dongles/mcp2221/pin.js';
export { SimulatedBus } from './simulated-bus.js';
export { SimulatedEEPROM, type SimulatedEEPROMModel, type SimulatedEEPROMOptions } from './targets/eeprom.js';
export { SimulatedMultiplexer } from './targets/multiplexer.js';
export { SimulatedRegisters, type SimulatedRegistersOptions } from './targets/registers.js';
export { SimulatedThermometer, type SimulatedThermometerOptions } from './targets/thermometer.js';
export type { BusFault, FaultTiming, InjectedFault, LinkFault, StretchTiming } from './wire/faults.js';
export type { BusEvent } from './wire/log.js';
export type { SimulatedTarget, TargetSelection } from './wire/target.js';
export { SimulatedWire, type SimulatedTargets } from './wire/wire.js';
