import { describe, expect, it } from 'vitest';
import { pattern, utf8 } from '../support/bytes.js';
import { chromiumPath } from '../support/chromium.js';
import { PATIENCE, useWorkbench } from './support.js';

describe.skipIf(!chromiumPath)("the workbench's panels", () => {
  const open = useWorkbench();
  const connected = async (adapter?, options?) => {
    const workbench = await open(options);
    await workbench.connect(adapter);
    return workbench;
  };

  it('writes a register once the user agrees, marks the change, and logs it all', async () => {
    const { page, panel, fill, press, says, answer, transactions, download } = await connected();
    await fill('Registers', { Address: '20h', Register: '0x11', 'Bytes to write there': 'DE,AD', Count: '3' });
    await press('Registers', 'Read');
    await answer('Read');
    await says('Registers', 'Read 3 bytes');
    await press('Registers', 'Write');
    await page.keyboard.press('Escape');
    await says('Registers', 'Nothing was written');
    await press('Registers', 'Write');
    await answer('Write');
    await says('Registers', 'Wrote 2 bytes to register 0x11 of 0x20');
    await press('Registers', 'Write');
    await press('Registers', 'Read');
    await says('Registers', 'Read 3 bytes');
    expect(await page.getByLabel('Register values').textContent()).toMatch(/^0010 {5}DE AD 00 /);
    expect(await panel('Registers').locator('mark').allTextContents()).toEqual(['DE', 'AD']);
    expect((await transactions()).slice(1, -1)).toEqual(['S 20W 11 DE AD P', 'S 20W 11 DE AD P']);

    await fill('Registers', { Address: '31' });
    await press('Registers', 'Read');
    await says('Registers', 'No target answered');
    await panel('Transactions').getByRole('cell', { name: 'address-nack' }).waitFor();
    const { content } = await download('Transactions', 'Save');
    expect(
      String(content)
        .replace(/^[^\t]*\t/gm, '')
        .split('\n')
        .slice(1, -1),
    ).toEqual(['0x20\t11\t00 00 00\t', '0x20\t11 DE AD\tok\t×2', '0x20\t11\tDE AD 00\t', '0x31\t11\taddress-nack\t']);
  });

  it('asks before every write to an EEPROM, and anew on each connection', async () => {
    const { connect, fill, press, says, asks, answer } = await connected();
    const write = async (address, question) => {
      await fill('Registers', { Address: address, 'Bytes to write there': '01' });
      await press('Registers', 'Write');
      await asks(question);
      await answer('Write');
      await says('Registers', `Wrote 1 byte to register 0x00 of ${address}`);
    };
    await write('0x50', 'what it holds there is lost');
    await write('0x20', 'Later writes to it will not ask');
    await write('0x50', 'what it holds there is lost');
    await press('Connection', 'Disconnect');
    await connect('MCP2221', 'Connect');
    await write('0x20', 'Later writes to it will not ask');
  });

  it("never lets a register's number become a write unasked", async () => {
    const { panel, fill, press, says, asks, answer, transactions, page } = await connected();
    await fill('Registers', { Register: '0x0010' });
    await press('Registers', 'Read');
    await says('Registers', 'Register: “0x0010” has 2 bytes, and Width is 1 byte');
    await fill('Registers', { Width: '2 bytes' });
    await fill('Live plot', { Address: '20' });
    await panel('Self-check').getByRole('checkbox').check();
    for (const [name, button, question] of [
      ['Registers', 'Read', 'would write 10 to its register 00'],
      ['Registers', 'Dump', 'would write 00 to its register 00'],
      ['Self-check', 'Run', 'would write 10 to its register 00'],
      ['Live plot', 'Start', 'A PCF8574 expander has none'],
    ]) {
      await press(name, button);
      await asks(question);
      await answer('Cancel');
      await says(name, /^Nothing was/);
    }
    await fill('EEPROM', { Address: '48' });
    await press('EEPROM', 'Read chip');
    await asks('EEPROMs are rare at 0x48');
    await page.keyboard.press('Escape');
    await says('EEPROM', 'Nothing was read');
    expect(await transactions()).toEqual([]);

    await fill('Registers', { Address: '50' });
    await press('Registers', 'Read');
    await answer('Read');
    await says('Registers', 'Read 2 bytes');
    expect(await transactions()).toEqual(['S 50W 00 10 Sr 50R FF FF- P']);
  });

  it('splits a read that the adapter cannot make at once, and grows the view to show it', async () => {
    const { page, fill, press, says, answer } = await connected('Firmata');
    await page.evaluate((bytes) => bench.registers.memory.set(bytes), [...pattern(256)]);
    await fill('Registers', { Address: '20', Count: '256' });
    await press('Registers', 'Read');
    await answer('Read');
    await says('Registers', 'Read 256 bytes from 0x20, in 8 transfers');
    const view = page.getByLabel('Register values');
    expect(Buffer.from((await view.locator('[data-index]').allTextContents()).join(''), 'hex')).toEqual(
      Buffer.from(pattern(256)),
    );
    expect(await view.evaluate((it) => [it.scrollHeight - it.clientHeight, getComputedStyle(it).resize])).toEqual([
      0,
      'vertical',
    ]);
  });

  it('names the likely chips, dumps one in a step, and flips a bit of it', async () => {
    const { page, panel, connect, press, says, asks, answer, transactions } = await open();
    await page.evaluate(() => bench.extra.push({ address: 0x68, write: (byte) => byte !== 3, read: () => 0x41 }));
    await connect('FT232H');
    await press('Targets', 'Scan');
    await says('Targets', '4 targets answered');
    expect(await transactions()).toContain('S 50R FF- P');
    expect(await page.getByLabel('Likely chips').textContent()).toMatch(/0x48LM75.*0x5024C EEPROM.*0x68DS3231/);
    await press('Targets', 'Dump 0x68');
    await says('Registers', 'Dumped 0x68, which refused 1 register.');
    expect(await page.getByLabel('Register values').textContent()).toMatch(/^0000 {2}41 41 41 -- 41 /);
    await panel('Registers').locator('[data-index="18"]').click();
    expect(
      await panel('Registers')
        .getByRole('button', { pressed: true })
        .evaluateAll((all) => all.map((it) => it.ariaLabel)),
    ).toEqual(['Bit 6', 'Bit 0']);
    await press('Registers', 'Bit 7');
    await press('Registers', 'Write bits');
    await asks('This writes C1 to register 0x12 of 0x68');
    await answer('Write');
    await says('Registers', 'Wrote 1 byte');
    expect((await transactions()).at(-1)).toBe('S 68W 12 C1 P');
  });

  it('starts no second job during a dump, and warns of an EEPROM that may need a wider register', async () => {
    const { page, panel, press, says } = await connected('FT232H');
    await press('Targets', 'Scan');
    await says('Targets', '3 targets answered');
    await page.evaluate(() => {
      const click = (label) => document.querySelector(`[aria-label="${label}"]`).click();
      ['Dump 0x50', 'Dump 0x48'].forEach(click);
      document.querySelector('#register-write').requestSubmit();
      bench.said = document.querySelector('#register-status').textContent;
    });
    await says('Targets', 'Registers is busy');
    await says('Registers', 'Dumped 0x50. If that is a 24C32 or larger, these are the wrong bytes');
    expect(await page.evaluate(() => bench.said)).toBe('Still busy, so that was not started.');
    expect(await panel('Registers').getByLabel('Address').inputValue()).toBe('0x50');
  });

  it('works behind a channel of a multiplexer, once the user has vouched for that', async () => {
    const { page, panel, connect, fill, press, says, answer } = await open({ devices: false });
    await connect('FT232H', 'Simulate');
    await press('Targets', 'Scan');
    const menu = panel('Targets').getByLabel('Bus');
    await menu.selectOption('0x70, channel 0');
    await answer('Cancel');
    await says('Targets', 'Nothing was written');
    expect(await menu.inputValue()).toBe('Main bus');
    await fill('Registers', { Address: '49', Count: '1' });
    for (const [index, [bus, outcome]] of [
      ['0x70, channel 0', 'from 0x49: 238'],
      ['0x70, channel 1', 'from 0x49: 4,'],
      ['Main bus', 'No target answered'],
      ['0x70, channel 0', 'from 0x49: 238'],
    ].entries()) {
      await menu.selectOption(bus);
      if (!index) await answer('Use it');
      await says('Targets', 'All panels now use');
      await press('Registers', 'Read');
      await says('Registers', outcome);
    }
    await expect.poll(() => page.locator('#log-rows tr').first().textContent(), PATIENCE).toMatch(/0x4900EE$/);
  });

  it("works the MCP2221's pins, and shows them for no other adapter", async () => {
    const { page, panel, connect, fill, press, says, answer } = await connected();
    await press('Pins', 'Low GP0');
    await answer('Cancel');
    await says('Pins', 'GP0 is as it was');
    await page.evaluate(() => (bench.device.pins[1].applied = 1.65));
    await press('Pins', 'ADC GP1');
    await says('Pins', /GP1 measures 51[12] of 1023/);
    await press('Pins', 'High GP0');
    await answer('Drive');
    await says('Pins', 'GP0 drives high');
    await press('Pins', 'Read GP0');
    await says('Pins', 'GP0 reads high');
    await fill('Pins', { 'DAC value': '8' });
    await press('Pins', 'DAC GP3');
    await answer('Drive');
    await says('Pins', 'GP3 puts out 8 of 31');
    expect(await page.evaluate(() => [0, 3].map((pin) => bench.device.pins[pin].voltage))).toEqual([3.3, 3.3 / 4]);
    await press('Connection', 'Disconnect');
    await connect('FT232H');
    expect(await panel('Pins').count()).toBe(0);
  });

  it('plots on past a refusal, with a gap', async () => {
    const { page, panel, fill, press, says } = await connected();
    await fill('Live plot', { 'Every (ms)': '5' });
    await press('Live plot', 'Start');
    await page.getByRole('img', { name: 'now 21.5' }).waitFor();
    await page.evaluate(() => bench.device.wire.detach(bench.thermometer));
    await says('Live plot', /Still trying.*No target answered/);
    await page.evaluate(() => bench.device.wire.attach(Object.assign(bench.thermometer, { celsius: 30 })));
    await says('Live plot', /^Polling 0x48… \d+ reads? failed/);
    await expect.poll(() => panel('Live plot').locator('path').getAttribute('d'), PATIENCE).toMatch(/^M[^M]+M[^M]+$/);
  });

  it('programs only the bytes that an Intel HEX file gives, and saves the chip as one', async () => {
    const { page, press, says, asks, answer, chooseFile, download } = await connected('FT232H');
    await page.evaluate(() => bench.eeprom.memory.fill(7));
    await chooseFile('a.eep', ':02001000DEAD63\r\n:01002000BE21\r\n:00000001FF\r\n');
    await says('EEPROM', 'This is a.eep, 3 bytes for 0x0010 to 0x0020, but for 1 gap.');
    await press('EEPROM', 'Program…');
    await asks(/read as Intel HEX.*but for 1 gap/);
    await answer('Overwrite');
    await says('EEPROM', 'Programmed. The chip matches all 3 bytes');
    await press('EEPROM', 'Read chip');
    await says('EEPROM', 'Read 4,096 bytes');
    const { name, content } = await download('EEPROM', 'Save .hex');
    expect([name, String(content).split('\r\n').slice(1, 3)]).toEqual([
      '24C32-0x50.hex',
      [`:10001000DEAD${'07'.repeat(14)}F3`, `:10002000BE${'07'.repeat(15)}A9`],
    ]);
  });

  it('points at a field that it cannot read, and stays off the bus', async () => {
    const { page, panel, fill, press, says, transactions } = await connected();
    await fill('Registers', { Address: '0x2a5', Count: '1' });
    await press('Registers', 'Read');
    await says('Registers', 'Address: 0x2A5 is above the highest 7-bit address');
    expect([await page.locator(':focus').getAttribute('aria-invalid'), await transactions()]).toEqual(['true', []]);
    await panel('Registers').getByLabel('10-bit').check();
    await press('Registers', 'Read');
    await says('Registers', 'Read 1 byte from 0x2A5: 42, or 00101010 in binary');
  });

  it('plots a register as it changes, and saves the samples', async () => {
    const { page, panel, fill, press, says, download } = await connected();
    await fill('Live plot', { 'Every (ms)': '5' });
    await press('Live plot', 'Start');
    await page.getByRole('img', { name: 'now 21.5' }).waitFor();
    await page.evaluate(() => (bench.thermometer.celsius = -4.25));
    await page.getByRole('img', { name: 'Values from -4.25 to 21.5, now -4.25' }).waitFor();
    await press('Live plot', 'Stop');
    await says('Live plot', /Stopped, with \d+ samples/);
    expect(await panel('Live plot').locator('path').getAttribute('d')).toMatch(/^M[\d.,]+h0(L[\d.,]+h0)+$/);
    const { content } = await download('Live plot', 'Save CSV');
    expect(String(content)).toMatch(/^seconds,value\n([\d.]+,21.5\n)+([\d.]+,-4.25\n)+$/);
  });

  it('programs, verifies, dumps and downloads an EEPROM', async () => {
    const { page, panel, fill, press, says, answer, chooseFile, download } = await connected();
    await fill('EEPROM', { Offset: '1Fh' });
    await chooseFile('settings.bin', pattern(100));
    await says('EEPROM', 'This is settings.bin, 100 bytes');
    await press('EEPROM', 'Program…');
    expect(await page.getByRole('dialog').textContent()).toMatch(/Overwrite the 24C32 at 0x50\?[^]*0x001F to 0x0082/);
    await page.keyboard.press('Enter');
    await says('EEPROM', 'Nothing was written');
    expect(await page.evaluate(() => bench.device.wire.log)).toEqual([]);
    await press('EEPROM', 'Program…');
    await answer('Overwrite');
    await says('EEPROM', 'Programmed. The chip matches all 100 bytes of settings.bin');

    await press('EEPROM', 'Read chip');
    await says('EEPROM', 'Read 4,096 bytes');
    const expected = Buffer.alloc(4096, 0xff).fill(pattern(100), 0x1f, 0x83);
    expect(await download('EEPROM', 'Save .bin')).toEqual({ name: '24C32-0x50.bin', content: expected });

    await page.evaluate(() => (bench.eeprom.memory[0x40] ^= 1));
    await press('EEPROM', 'Verify');
    await says('EEPROM', 'The chip differs from settings.bin in 1 byte, first at 0x0040');
    expect(await panel('EEPROM').locator('mark').count()).toBe(1);
  });

  it('shows progress, and stops programming between two pages when cancelled', async () => {
    const { page, press, says, answer, chooseFile } = await connected();
    await page.evaluate(() => {
      // The third page's write cycle goes on until the test ends it. With time frozen, it cannot time out.
      const { eeprom } = bench;
      const start = eeprom.start.bind(eeprom);
      eeprom.start = (selection) => (eeprom.writeCycles < 3 || bench.released === true) && start(selection);
      performance.now = () => 0;
    });
    await chooseFile('zeros.bin', new Uint8Array(4096));
    await says('EEPROM', 'This is zeros.bin');
    await press('EEPROM', 'Program…');
    await answer('Overwrite');
    await expect.poll(() => page.getByRole('progressbar').getAttribute('value'), PATIENCE).toBe('64');
    await press('EEPROM', 'Cancel');
    await page.evaluate(() => (bench.released = true));
    await says('EEPROM', 'Programming was cancelled after 96 of 4,096 bytes. The chip may be partly overwritten.');
    expect(await page.evaluate(() => bench.eeprom.memory.indexOf(0xff))).toBe(96);
  });

  it('never calls a write-protected chip programmed', async () => {
    const { page, press, says, answer, chooseFile } = await connected('FT232H');
    await page.evaluate(() => (bench.eeprom.writeProtected = true));
    await chooseFile('a.bin', [1, 2]);
    await says('EEPROM', 'This is a.bin');
    await press('EEPROM', 'Program…');
    await answer('Overwrite');
    await says('EEPROM', /write.protect/);
  });

  it('asks before a read that would overwrite a smaller chip', async () => {
    const { press, says, answer, transactions } = await connected('Firmata');
    await press('EEPROM', 'Read chip');
    await answer('Cancel');
    await says('EEPROM', 'Nothing was read');
    expect(await transactions()).toEqual([]);
  });

  it("shows a device's bytes and names as text", async () => {
    const { page, fill, press, says, answer, connect } = await open();
    const markup = '<b>bold</b>&amp;';
    await page.evaluate((bytes) => bench.registers.memory.set(bytes), [...utf8(markup)]);
    await connect();
    await page.evaluate((name) => (bench.device.productName = name), markup);
    await press('Connection', 'Disconnect');
    await connect('MCP2221', 'Connect');
    await fill('Registers', { Address: '20', Count: '16' });
    await press('Registers', 'Read');
    await answer('Read');
    await press('Self-check', 'Run');
    await says('Self-check', 'passed');
    for (const name of ['Register values', 'Report'])
      expect(await page.getByLabel(name).textContent()).toContain(markup);
    expect(await page.locator('b').count()).toBe(0);
  });

  it('is usable with the keyboard alone', async () => {
    const { page, says } = await open({ devices: false });
    const tabTo = async (selector) => {
      for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
        expect(presses).toBeLessThan(40);
        await page.keyboard.press('Tab');
      }
    };
    await tabTo('#simulate');
    await page.keyboard.press('Enter');
    await page.locator('#disconnect:focus').waitFor();
    await tabTo('#scan');
    await page.keyboard.press('Space');
    await says('Targets', '4 targets answered');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await says('Targets', '0x20 is now the address');
    await tabTo('#register-number');
    await page.keyboard.type('7f\n');
    await tabTo('#confirm-yes');
    await page.keyboard.press('Enter');
    await says('Registers', 'Read 2 bytes from 0x20: 32640 big-endian, 32895 little-endian');
    await tabTo('#register-view');
    await page.keyboard.press('ArrowRight');
    await page.getByRole('group', { name: 'Register 0x80' }).getByText('0x80 = 128').waitFor();
  });

  it('fits a narrow window, and follows the colour scheme', async () => {
    const { page, press, says } = await connected('MCP2221', { viewport: { width: 320, height: 600 } });
    await press('EEPROM', 'Read chip');
    await press('Targets', 'Scan');
    await press('Registers', 'Read');
    await says('Registers', 'Read 2 bytes');
    await says('EEPROM', 'Read 4,096 bytes');
    const overflowing = () =>
      [...document.querySelectorAll('html, section, .hex, .log')]
        .filter((it) => it.scrollWidth > it.clientWidth)
        .map((it) => it.id || it.tagName);
    expect(await page.evaluate(overflowing)).toEqual([]);
    const backgrounds = [];
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      backgrounds.push(await page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor))));
    }
    expect(backgrounds.map((red) => red > 128)).toEqual([true, false]);
  });
});
