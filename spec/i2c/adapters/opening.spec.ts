import { CH341A, CP2112, Firmata, FT2232H, FT232H, I2CDriver, I2CTinyUSB, MCP2221 } from 'bytewell/i2c';
import {
  simulateCH341A,
  simulateCP2112,
  simulateFirmata,
  simulateFT2232H,
  simulateFT232H,
  simulateI2CDriver,
  simulateI2CTinyUSB,
  simulateMCP2221,
} from 'bytewell/i2c/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectWorking, failure, registers } from '../support/rigs.js';
import { useVirtualTime } from '../support/virtual-time.js';

const ADAPTERS = [
  ['MCP2221', MCP2221, simulateMCP2221, 'hid', /hid_mcp2221.*udev/, ['denied', 'read-only']],
  ['I2CDriver', I2CDriver, simulateI2CDriver, 'serial', /dialout/, ['denied']],
  ['Firmata', Firmata, simulateFirmata, 'serial', /dialout/, ['denied']],
  ['FT232H', FT232H, simulateFT232H, 'usb', /udev.*ftdi_sio.*WinUSB/, ['denied', 'claimed']],
  ['FT2232H', FT2232H, simulateFT2232H, 'usb', /udev.*ftdi_sio.*WinUSB/, ['denied', 'claimed']],
  ['CH341A', CH341A, simulateCH341A, 'usb', /udev.*spi-ch341.*WinUSB/, ['denied', 'claimed']],
  ['CP2112', CP2112, simulateCP2112, 'hid', /udev.*hidraw/, ['denied', 'read-only']],
  ['I2CTinyUSB', I2CTinyUSB, simulateI2CTinyUSB, 'usb', /udev.*i2c-tiny-usb.*WinUSB/, ['denied', 'claimed']],
];

const isOpen = (device) => device.opened ?? device.readable !== null;

useVirtualTime();
afterEach(() => vi.unstubAllGlobals());

describe.each(ADAPTERS)('%s', (name, Driver, simulate, api, advice, refusals) => {
  it('opens the device that the chooser gives for its filters', async () => {
    const device = simulate([registers()]);
    const choose = vi.fn(async () => (api === 'hid' ? [device] : device));
    vi.stubGlobal('navigator', { [api]: { [api === 'serial' ? 'requestPort' : 'requestDevice']: choose } });
    const bus = await Driver.request({ timeout: 77 });
    await expectWorking(bus);
    expect([bus instanceof Driver, bus.timeout]).toEqual([true, 77]);
    expect(choose).toHaveBeenCalledWith(name === 'Firmata' ? {} : { filters: Driver.filters });
    const ids = device.getInfo?.() ?? { vendorId: device.vendorId, productId: device.productId };
    if (name !== 'Firmata') expect(Driver.filters).toContainEqual(ids);
  });

  it.each([undefined, {}, { [api]: {} }])('says where to go when navigator is %j', async (navigator) => {
    vi.stubGlobal('navigator', navigator);
    const error = await failure(Driver.request());
    expect(error).toMatchObject({ kind: 'unsupported', message: expect.stringContaining(`navigator.${api}`) });
  });

  it('lists the granted devices that are its own, and opens one without the chooser', async () => {
    const device = simulate([registers()]);
    const other = { vendorId: device.vendorId, productId: 1, getInfo: () => ({}) };
    vi.stubGlobal('navigator', {
      [api]: { [api === 'serial' ? 'getPorts' : 'getDevices']: async () => [device, other] },
    });
    const devices = await Driver.devices();
    expect(devices).toHaveLength(name === 'Firmata' ? 2 : 1);
    await expectWorking(await Driver.open(devices[0]));
  });

  it('ends at an unplugging that comes while it is idle', async () => {
    const device = simulate([registers()]);
    const source = new EventTarget();
    vi.stubGlobal('navigator', { [api]: source });
    const bus = await Driver.open(device);
    const announce = (device) => source.dispatchEvent(Object.assign(new Event('disconnect'), { device }));
    announce(simulate([]));
    expect(await Promise.race([bus.ended, 'going'])).toBe('going');
    if (api === 'serial') device.unplug();
    else announce(device);
    expect(await bus.ended).toMatchObject({ name: 'I2CException', kind: 'disconnected' });
  });

  it('takes a device that is open', async () => {
    const device = simulate([registers()]);
    await device.open({ baudRate: name === 'Firmata' ? 57_600 : 1_000_000 });
    await expectWorking(await Driver.open(device));
  });

  it.each(refusals)('says what to do when access is %s, and leaves the device closed', async (access) => {
    const device = simulate([], { access });
    const error = await failure(Driver.open(device));
    expect(error).toMatchObject({ name: 'I2CException', kind: 'disconnected', message: expect.stringMatching(advice) });
    expect([error.cause instanceof DOMException, isOpen(device)]).toEqual([true, false]);
  });

  it('rejects what is no device, and bad options before it touches one', async () => {
    const device = simulate([]);
    const open = vi.spyOn(device, 'open');
    for (const wrong of [undefined, {}]) await expect(Driver.open(wrong)).rejects.toThrow(/^device must be a/);
    for (const speed of [10, 5e6]) await expect(Driver.open(device, { speed })).rejects.toThrow(RangeError);
    expect(open).not.toHaveBeenCalled();
  });
});

it('says what may hide an MCP2221 when none is chosen', async () => {
  vi.stubGlobal('navigator', { hid: { requestDevice: async () => [] } });
  await expect(MCP2221.request()).rejects.toThrow('hid_mcp2221');
});

it.each([
  ['I2CDriver', I2CDriver, simulateFirmata, 'many products share its USB ID'],
  ['Firmata', Firmata, simulateI2CDriver, 'Upload StandardFirmata'],
])('%s gives up on the port of another device, and closes it', async (_, Driver, simulate, advice) => {
  const port = simulate([]);
  const error = await failure(Driver.open(port, { timeout: 50, bootTimeout: 700 }));
  expect(error).toMatchObject({ kind: 'timeout', message: expect.stringContaining(advice) });
  expect(isOpen(port)).toBe(false);
});
