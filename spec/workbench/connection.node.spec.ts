import { describe, expect, it } from 'vitest';
import { chromiumPath } from '../support/chromium.js';
import { useWorkbench } from './support.js';

const ADAPTERS = [
  ['MCP2221', 'hid'],
  ['CH341A', 'usb'],
  ['CP2112', 'hid'],
  ['FT2232H', 'usb'],
  ['I2CDriver', 'serial'],
  ['Firmata', 'serial'],
  ['FT232H', 'usb'],
  ['i2c-tiny-usb', 'usb'],
];

describe.skipIf(!chromiumPath)('connecting the workbench', () => {
  const open = useWorkbench();

  it.each(ADAPTERS)('chooses, checks and loses the %s through navigator.%s', async (adapter, api) => {
    const { page, connect, press, says, transactions } = await open();
    await connect(adapter);
    await press('Self-check', 'Run');
    await says('Self-check', '7 checks passed, and 1 did not apply');
    expect(await page.getByLabel('Report').textContent()).toContain('ok   Scan: 0x20 0x48 0x50');
    expect((await transactions()).filter((line) => /W-? [\dA-F]{2}\b/.test(line))).toEqual([]);
    expect(await page.evaluate(() => [bench.requests, bench.device.misuse])).toEqual([[api], []]);

    await page.evaluate(() => bench.unplug());
    await says('Connection', `The ${adapter} was unplugged. Plug it in again, and press Connect.`);
    expect(await page.getByRole('button', { name: 'Scan' }).isDisabled()).toBe(true);
    await connect(adapter);
  });

  it('simulates each adapter in a browser that has none of the APIs, and says what it lacks', async () => {
    const before = () => ['hid', 'serial', 'usb'].forEach((name) => delete Navigator.prototype[name]);
    const { connect, press, says, fill } = await open({ devices: false, before });
    await press('Connection', 'Connect…');
    await says('Connection', 'needs WebHID, which this browser lacks. Open this page in Chrome or Edge');
    for (const [index, [adapter]] of ADAPTERS.entries()) {
      await connect(adapter, 'Simulate');
      await fill('Registers', { Address: '48', Register: `${2 + (index % 2)}`, Count: '1' });
      await press('Registers', 'Read');
      await says('Registers', `Read 1 byte from 0x48: ${[75, 80][index % 2]},`);
      await press('Connection', 'Disconnect');
    }
  });

  it("explains the browser's own refusal", async () => {
    const wrap = (site) => async (request) => {
      const response = await site(request);
      response.headers.set('permissions-policy', 'hid=(), serial=(), usb=()');
      return response;
    };
    const { page, press, says } = await open({ devices: false, wrap });
    for (const [adapter, api] of [
      ['MCP2221', 'WebHID'],
      ['Firmata', 'Web Serial'],
      ['FT232H', 'WebUSB'],
    ]) {
      await page.getByLabel('Adapter').selectOption(adapter);
      await press('Connection', 'Connect…');
      await says('Connection', `The browser refused permission. Allow ${api} in the site's settings`);
    }
  });

  it('explains an empty chooser, and a device that the system keeps closed', async () => {
    const { page, press, says } = await open();
    await page.evaluate(() => {
      navigator.hid.requestDevice = async () => [];
      navigator.serial.requestPort = () => Promise.reject(new DOMException('No port selected.', 'NotFoundError'));
      bench.options.access = 'denied';
    });
    for (const [adapter, advice] of [
      ['MCP2221', /No MCP2221 was chosen.*hid_mcp2221/],
      ['I2CDriver', /No I2CDriver was chosen.*serial port/],
      ['FT232H', /Cannot open the FT232H.*udev/],
    ]) {
      await page.getByLabel('Adapter').selectOption(adapter);
      await press('Connection', 'Connect…');
      await says('Connection', advice);
    }
  });

  it('notices an unplugging that no event announces, and stops the plot', async () => {
    const { page, connect, press, says } = await open();
    await connect('i2c-tiny-usb');
    await press('Live plot', 'Start');
    await page.evaluate(() => bench.device.unplug());
    await says('Connection', 'was unplugged');
    await page.getByRole('button', { name: 'Start' }).waitFor();
  });

  it("sets the clock, and passes on an adapter's own options", async () => {
    const { page, connect, press, says } = await open();
    await page.getByLabel('Adapter').selectOption('Firmata');
    await page.getByLabel('Baud rate').selectOption('115200');
    await page.evaluate(() => (bench.options.firmware = 'configurable'));
    await connect('Firmata');
    expect(await page.getByLabel('Clock').getByRole('option').allTextContents()).toEqual(['100 kHz']);
    await press('Connection', 'Disconnect');
    await page.getByLabel('Adapter').selectOption('FT2232H');
    await page.getByRole('combobox', { name: 'Port' }).selectOption('B');
    await page.evaluate(() => (bench.options.channel = 'B'));
    await connect('FT2232H');
    await press('Targets', 'Scan');
    await says('Targets', '3 targets answered');
    await press('Connection', 'Disconnect');
    await connect('I2CDriver');
    await page.getByLabel('Clock').selectOption('400 kHz');
    await says('Connection', 'The clock is now 400 kHz');
    expect(await page.evaluate(() => bench.device.wire.speed)).toBe(400_000);
  });

  it('keeps its fields and its dongle over a reload, and needs the chooser only for another dongle', async () => {
    const { page, panel, connect, fill, press, says } = await open();
    await connect('FT232H');
    await fill('Registers', { Address: '2a5', Width: 'none' });
    await panel('Registers').getByLabel('10-bit').check();
    await page.reload();
    await says('Connection', /^Connected/);
    await press('Registers', 'Read');
    await says('Registers', 'Read 2 bytes from 0x2A5');
    expect(await panel('Registers').getByRole('textbox', { name: 'Register' }).isDisabled()).toBe(true);

    await press('Connection', 'Disconnect');
    await page.reload();
    await press('Connection', 'Connect');
    await press('Connection', 'Disconnect');
    expect(await page.evaluate(() => bench.requests)).toEqual([]);
    await press('Connection', 'Choose…');
    await says('Connection', /^Connected/);
    expect(await page.evaluate(() => bench.requests)).toEqual(['usb']);
  });

  it('changes the timeout of an open connection, and keeps its clock', async () => {
    const { page, connect, press, says } = await open();
    await connect('MCP2221');
    await page.getByLabel('Clock').selectOption('400 kHz');
    await says('Connection', 'The clock is now');
    await page.getByLabel('Timeout').selectOption('5 s');
    await says('Connection', 'The timeout is now 5 s');
    await page.evaluate(() => bench.device.inject({ kind: 'late-reply', ms: 1200 }));
    await press('Registers', 'Read');
    await says('Registers', 'Read 2 bytes');
    expect(await page.getByLabel('Clock').inputValue()).toBe('400000');
  });

  it('takes the notice of a fault down once it has struck', async () => {
    const { page, connect, press, says } = await open({ devices: false });
    await connect('I2CDriver', 'Simulate');
    await page.getByLabel('Fault').selectOption('Data NACK');
    await press('Connection', 'Inject');
    await press('Targets', 'Scan');
    await says('Targets', 'answered');
    await says('Connection', 'The next byte written will be refused');
    await press('Registers', 'Read');
    await says('Connection', 'The fault has struck');
  });

  it('injects faults into a simulated dongle, which the self-check reports', async () => {
    const { page, connect, press, says } = await open({
      devices: false,
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await connect('FT232H', 'Simulate');
    await page.getByLabel('Fault').selectOption('SDA held low');
    await press('Connection', 'Inject');
    await press('Self-check', 'Run');
    await says('Self-check', /\d checks failed/);
    await press('Self-check', 'Copy report');
    await says('Self-check', 'on the clipboard');
    const report = await page.evaluate(() => navigator.clipboard.readText());
    expect(report).toMatch(/FT232H through WebUSB \(SIMULATED\)[^]*0403:6014[^]*FAIL Scan: \[bus-error\].*SDA/);

    await press('Connection', 'Clear faults');
    await page.getByLabel('Also read the register').check();
    await press('Self-check', 'Run');
    await says('Self-check', '8 checks passed.');
    await page.getByLabel('Fault').selectOption('Unplug');
    await press('Connection', 'Inject');
    await says('Connection', 'was unplugged. Press Simulate');
  });
});
