// Compiles only if the published types of the browser's devices, and of the two ecosystems, fit ours.
import type { I2CBus as Delights } from '@johntalton/and-other-delights';
import { asDelightsBus, asPromisifiedBus, Firmata, FT232H, I2CDriver, I2CTinyUSB, MCP2221 } from 'bytewell/i2c';
import type { I2CBus as CallbackBus, PromisifiedBus } from 'i2c-bus';

const [hid] = await navigator.hid.requestDevice({ filters: MCP2221.filters });
const port = await navigator.serial.requestPort({ filters: I2CDriver.filters });
const usb = await navigator.usb.requestDevice({ filters: [...FT232H.filters, ...I2CTinyUSB.filters] });
const bus = await MCP2221.open(hid);
await Promise.all([I2CDriver.open(port), Firmata.open(port), FT232H.open(usb), I2CTinyUSB.open(usb)]);

asDelightsBus(bus) satisfies Delights;
asPromisifiedBus(bus) satisfies PromisifiedBus;
asPromisifiedBus(bus) satisfies CallbackBus;
