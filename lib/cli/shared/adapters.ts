import {
  CH341A,
  CP2112,
  Firmata,
  FT2232H,
  FT232H,
  I2CDriver,
  I2CTinyUSB,
  MCP2221,
  type DeviceFilter,
  type FirmataOptions,
  type FT2232HOptions,
  type I2CBus,
  type SerialFilter,
} from 'bytewell/i2c';

/** The options of all adapters. Each takes those that it knows. */
export type Settings = FirmataOptions & FT2232HOptions;

/** The long flags that give the settings. A colon follows one that has a value. */
export const SETTING_FLAGS = ['speed:', 'timeout:', 'baud:', 'channel:', 'clock-stretching'];

/** A kind of dongle. */
export interface Adapter {
  readonly name: AdapterName;
  readonly api: 'hid' | 'serial' | 'usb';
  readonly driver: {
    readonly filters: readonly (DeviceFilter | SerialFilter)[];
    open(device: object, settings: Settings): Promise<I2CBus>;
    devices(): Promise<object[]>;
  };
  /** The settings that are its own. */
  readonly options?: readonly (keyof Settings)[];
}

/** What a device says of itself. */
export interface DeviceInfo {
  readonly vendorId?: number | undefined;
  readonly productId?: number | undefined;
  readonly productName?: string | undefined;
}

/** An adapter that is open. */
export interface Connection {
  readonly bus: I2CBus;
  readonly name: string;
  /** The API or the package through which it is reached. */
  readonly link: string;
  readonly device: DeviceInfo;
  readonly simulated: boolean;
}

export type AdapterName =
  'MCP2221' | 'CH341A' | 'CP2112' | 'FT232H' | 'FT2232H' | 'I2CDriver' | 'Firmata' | 'i2c-tiny-usb';

export const ADAPTERS: readonly Adapter[] = [
  { name: 'MCP2221', api: 'hid', driver: MCP2221 },
  { name: 'CH341A', api: 'usb', driver: CH341A },
  { name: 'CP2112', api: 'hid', driver: CP2112 },
  { name: 'FT232H', api: 'usb', driver: FT232H, options: ['clockStretching'] },
  { name: 'FT2232H', api: 'usb', driver: FT2232H, options: ['channel', 'clockStretching'] },
  { name: 'I2CDriver', api: 'serial', driver: I2CDriver },
  { name: 'Firmata', api: 'serial', driver: Firmata, options: ['baudRate'] },
  { name: 'i2c-tiny-usb', api: 'usb', driver: I2CTinyUSB },
];

/** The name of the simulated bus. */
export const SIMULATED = 'sim';

/** Other chips that the same drivers serve. */
const ALIASES = new Map([
  ['mcp2221a', 'mcp2221'],
  ['ch341', 'ch341a'],
  ['ft4232h', 'ft2232h'],
  ['i2cmini', 'i2cdriver'],
]);

const plain = (name: string): string => name.toLowerCase().replaceAll('-', '');

/** What a command's BUS says: `firmata:COM3` is an adapter, and a choice among its devices. */
export function parseBusName(text: string): { adapter: Adapter | undefined; choice: string | undefined } {
  const [name, choice] = text.split(/:(.*)/s) as [string, string?];
  const wanted = ALIASES.get(plain(name)) ?? plain(name);
  return { adapter: ADAPTERS.find((it) => plain(it.name) === wanted), choice };
}

/** Whether the adapter is known by this device's USB ID. */
export function hasIdOf({ driver }: Adapter, { vendorId, productId }: DeviceInfo): boolean {
  return driver.filters.some((filter) =>
    'vendorId' in filter
      ? filter.vendorId === vendorId && filter.productId === productId
      : filter.usbVendorId === vendorId && filter.usbProductId === productId,
  );
}
