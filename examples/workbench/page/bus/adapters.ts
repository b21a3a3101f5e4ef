import {
  Firmata,
  FT232H,
  I2CDriver,
  I2CTinyUSB,
  MCP2221,
  type FirmataOptions,
  type FT232HOptions,
  type I2CBus,
} from 'bytewell/i2c';
import {
  simulateFirmata,
  simulateFT232H,
  simulateI2CDriver,
  simulateI2CTinyUSB,
  simulateMCP2221,
  type SimulatedDongle,
  type SimulatedTargets,
} from 'bytewell/i2c/testing';

/** The options of all adapters. Each takes those that it knows. */
export type Settings = FirmataOptions & FT232HOptions;

/** A kind of dongle. */
export interface Adapter {
  readonly name: string;
  readonly api: 'hid' | 'serial' | 'usb';
  readonly driver: { readonly filters: object[]; open(device: object, settings: Settings): Promise<I2CBus> };
  simulate(targets: SimulatedTargets, settings: Settings): SimulatedDongle;
  /** What to do if the browser's chooser does not list it. */
  readonly unlisted: string;
}

const USB_UNLISTED = 'On Windows, bind WinUSB to it with Zadig.';
const SERIAL_UNLISTED = 'Check that the system shows it as a serial port.';

export const ADAPTERS: readonly Adapter[] = [
  {
    name: 'MCP2221',
    api: 'hid',
    driver: MCP2221,
    simulate: (targets) => simulateMCP2221(targets),
    unlisted: 'On Linux, blacklist the hid_mcp2221 module and plug it in again.',
  },
  {
    name: 'I2CDriver',
    api: 'serial',
    driver: I2CDriver,
    simulate: (targets) => simulateI2CDriver(targets),
    unlisted: SERIAL_UNLISTED,
  },
  {
    name: 'Firmata',
    api: 'serial',
    driver: Firmata,
    simulate: (targets, { baudRate }) =>
      simulateFirmata(targets, { hang: 'until-released', firmware: baudRate === 115_200 ? 'configurable' : '2.5.9' }),
    unlisted: SERIAL_UNLISTED,
  },
  {
    name: 'FT232H',
    api: 'usb',
    driver: FT232H,
    simulate: (targets, { clockStretching }) => simulateFT232H(targets, { clockFeedback: clockStretching }),
    unlisted: USB_UNLISTED,
  },
  {
    name: 'i2c-tiny-usb',
    api: 'usb',
    driver: I2CTinyUSB,
    simulate: (targets) => simulateI2CTinyUSB(targets),
    unlisted: USB_UNLISTED,
  },
];
