/**
 * Simulated targets, a simulated bus and simulated dongles, to test I2C code without hardware.
 * @module bytewell/i2c/testing
 */
export type { SimulatedDongle, SimulatedDongleOptions } from './devices/dongle.js';
export type { SimulatedHIDDevice } from './devices/hid-device.js';
export { simulateMCP2221 } from './dongles/mcp2221/index.js';
export type { SimulatedMCP2221Options } from './dongles/mcp2221/options.js';
export { SimulatedBus } from './simulated-bus.js';
export { SimulatedEEPROM, type SimulatedEEPROMModel, type SimulatedEEPROMOptions } from './targets/eeprom.js';
export { SimulatedRegisters, type SimulatedRegistersOptions } from './targets/registers.js';
export { SimulatedThermometer, type SimulatedThermometerOptions } from './targets/thermometer.js';
export type { BusFault, FaultTiming, InjectedFault, LinkFault } from './wire/faults.js';
export type { BusEvent } from './wire/log.js';
export type { SimulatedTarget, TargetSelection } from './wire/target.js';
export { SimulatedWire, type SimulatedTargets } from './wire/wire.js';
