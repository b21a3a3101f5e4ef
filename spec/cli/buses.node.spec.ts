// The native packages are replaced here by lists of simulated dongles. spec/package runs the real ones.
import * as testing from 'bytewell/i2c/testing';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { ADAPTERS } from '../../lib/cli/shared/adapters.js';
import { bytewell } from './support.js';

const plugged = vi.hoisted(() => ({ hid: [], serial: [], usb: [] }));
vi.mock('../../lib/cli/peers.js', async (original) => ({
  ...(await original()),
  pluggedIn: async (api) => plugged[api] ?? Promise.reject(new Error('no such\npackage')),
}));
beforeEach(() => void Object.assign(plugged, { hid: [], serial: [], usb: [] }));

/** Plugs in a simulated dongle whose register 0 of 0x20 holds `marker`. */
function plug(name, { marker = 0x5a, options = {}, ...info } = {}) {
  const { api } = ADAPTERS.find((it) => it.name === name);
  const simulate = testing[`simulate${name === 'i2c-tiny-usb' ? 'I2CTinyUSB' : name}`];
  const targets = [
    new testing.SimulatedRegisters(0x20, { content: [marker] }),
    new testing.SimulatedEEPROM(0x50, '24C02'),
  ];
  const dongle = simulate(targets, options);
  const { usbVendorId: vendorId = dongle.vendorId, usbProductId: productId = dongle.productId } =
    dongle.getInfo?.() ?? {};
  const path = { hid: `/dev/hidraw${plugged[api].length}`, serial: `COM${plugged[api].length + 3}` }[api];
  plugged[api].push({ vendorId, productId, path, reach: async () => dongle, ...info });
  return dongle;
}

const read = async (bus) => {
  const { stdout, stderr } = await bytewell(`i2cget -y ${bus} 0x20 0`);
  return (stdout + stderr).trim();
};

describe.each(ADAPTERS.map(({ name }) => name))('the commands on the %s', (name) => {
  it('find it by name, do their jobs, and close it', async () => {
    const dongle = plug(name);
    const run = async (line) => {
      const { code, stdout, stderr } = await bytewell(line.replace('BUS', name.toLowerCase()));
      expect(code, stderr).toBe(0);
      return stdout;
    };
    expect((await run('i2cdetect -y BUS')).match(/ [\da-f]{2}(?= )/g)).toEqual([' 20', ' 50']);
    expect(await run('i2cset -y -r BUS 0x20 1 0x4241 w')).toBe('Value 0x4241 written, readback matched\n');
    expect(await run('i2cget -y BUS 0x20 0 i 3')).toBe('0x5a 0x41 0x42\n');
    expect(await run('i2ctransfer -y BUS w1@0x20 1 r2')).toBe('0x41 0x42\n');
    expect(await run('i2cdump -y BUS 0x20 i')).toContain('00: 5a 41 42 00 ');
    expect(await run('selfcheck BUS 0x20 0')).toMatch(new RegExp(`Adapter: ${name} through[^]*ok +Register read`));
    expect([dongle.misuse, Boolean(dongle.opened ?? dongle.readable)]).toEqual([[], false]);
  });
});

describe('choosing a device', () => {
  it('lists each under a name that opens it', async () => {
    plug('MCP2221', { marker: 1, serialNumber: '0001', productName: 'Bridge\x1b[0m' });
    plug('MCP2221', { marker: 2, serialNumber: '' });
    plug('I2CDriver', { marker: 3, serialNumber: 'DO01' });
    plug('Firmata', { marker: 4 });
    plugged.serial.push({ path: 'COM1' }, { path: 'COM9', vendorId: 0x04d8, productId: 0x00dd });
    plug('FT232H', { marker: 5, serialNumber: 'same' });
    plug('FT232H', { marker: 6, serialNumber: 'same' });
    plug('i2c-tiny-usb', { marker: 7 });
    const { stdout } = await bytewell('i2cdetect -l');
    const names = stdout.match(/^[^\t\n]+/gm);
    expect(names.join(' ')).toBe(
      'mcp2221:0001 mcp2221:/dev/hidraw1 i2cdriver:COM3 firmata:COM4 ft232h:1 ft232h:2 i2c-tiny-usb sim',
    );
    expect(stdout.split('\n')[0]).toBe(`mcp2221:0001\ti2c       \t${'Bridge [0m'.padEnd(32)}\tnode-hid`);
    for (const [index, name] of names.slice(0, -1).entries()) expect(await read(name)).toBe(`0x0${index + 1}`);
    for (const [name, value] of Object.entries({
      'MCP2221A:/dev/hidraw0': 1,
      'i2cdriver:DO01': 3,
      firmata: 4,
      i2ctinyusb: 7,
    })) {
      expect(await read(name)).toBe(`0x0${value}`);
    }
  });

  it('never guesses', async () => {
    expect(await read('mcp2221')).toBe('Error: No MCP2221 was found; check its cable');
    expect(await read('firmata')).toContain('or name its port, as in firmata:COM3');
    plug('MCP2221', { serialNumber: 'a' });
    expect(await read('mcp2221:b')).toBe('Error: No MCP2221 is at “b”; choose among mcp2221');
    plug('MCP2221', { serialNumber: 'b' });
    expect(await read('mcp2221')).toBe('Error: There is more than one MCP2221; choose among mcp2221:a, mcp2221:b');
  });

  it('lists what it can where a package is missing', async () => {
    plugged.hid = undefined;
    plug('FT232H');
    const { code, stdout, stderr } = await bytewell('i2cdetect -l');
    expect([code, stdout.match(/^\S+/gm)]).toEqual([0, ['ft232h', 'sim']]);
    expect(stderr).toMatch(/^Cannot look for MCP2221, CP2112: no such package\n$/);
    expect(await read('cp2112')).toContain('does not let node-hid look for the CP2112: no such package');
  });

  it('says what to do about a device that the system keeps closed', async () => {
    plug('MCP2221', { reach: () => Promise.reject(new Error('cannot open device')) });
    expect(await read('mcp2221')).toMatch(/^Error: Cannot open the MCP2221: cannot open device\. .*udev rule/);
  });
});

describe("an adapter's options and limits", () => {
  it('passes the options on', async () => {
    const ft232h = plug('FT232H', { options: { clockFeedback: true } });
    expect((await bytewell('selfcheck ft232h')).stdout).toMatch(/cannot detect.*stretching/);
    expect((await bytewell('selfcheck --clock-stretching --speed 50kHz ft232h')).stdout).toMatch(
      /Faults:(?!.*stretching)/,
    );
    expect(ft232h.wire.speed).toBeLessThanOrEqual(50_000);
    plug('FT2232H', { options: { channel: 'B', model: 'FT4232H' } });
    expect(await read('--channel b ft4232h')).toBe('0x5a');
    plug('Firmata', { options: { firmware: 'configurable' } });
    expect(await read('--baud 115200 firmata')).toBe('0x5a');
    plug('MCP2221').inject({ kind: 'lost-reply', times: Infinity });
    expect(await read('--timeout 20 mcp2221')).toMatch(/No progress in 20 ms.*raise --timeout/);
  });

  it.each([
    'i2cget -y BUS 0x20 0 s',
    'i2ctransfer -y BUS w2@0x20 0 0 r1',
    'i2ctransfer -y BUS w31@0x20 0=',
    'i2cdetect -y -q BUS',
  ])('refuses %s where it would not be one transaction', async (line) => {
    const { wire } = plug('Firmata');
    const { code, stderr } = await bytewell(line.replace('BUS', 'firmata'));
    expect([code, stderr, wire.transactions()]).toEqual([1, expect.stringContaining('This adapter cannot'), []]);
  });

  it('shows those limits with -F', async () => {
    plug('Firmata');
    expect((await bytewell('i2cdetect -F firmata')).stdout.match(/^.*?(?= +no$)/gm)).toEqual([
      ...['Quick Command', 'Process Call', 'Block Write', 'Block Read', 'Block Process Call'].map(
        (it) => `SMBus ${it}`,
      ),
      'I2C Block Write',
    ]);
  });

  it.each(['i2cset -y firmata 0x21 0 1', 'i2ctransfer -y firmata w1@0x21 0'])(
    'warns that %s proves nothing',
    async (line) => {
      plug('Firmata');
      expect((await bytewell(line)).stderr).toContain('cannot tell whether a write was taken');
    },
  );

  it('takes a failure of the bus for no refused register, and puts the bank back', async () => {
    const { wire } = plug('I2CDriver');
    wire.inject({ kind: 'arbitration-lost', after: 12, times: 4 });
    const { code, stdout, stderr } = await bytewell('i2cdump -y i2cdriver 0x20 b 3 0');
    expect([code, stdout.includes('XX'), stderr]).toEqual([1, false, expect.stringContaining('nother controller')]);
    expect(await read('i2cdriver')).toBe('0x5a');
  });
});
