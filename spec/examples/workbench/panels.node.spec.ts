import { describe, expect, it } from 'vitest';
import { pattern, utf8 } from '../../support/bytes.js';
import { chromiumPath } from '../../support/chromium.js';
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
    await press('Registers', 'Write');
    await page.keyboard.press('Escape');
    await says('Registers', 'Nothing was written');
    await press('Registers', 'Write');
    await answer('Write');
    await says('Registers', 'Wrote 2 bytes to register 11 of 0x20');
    await press('Registers', 'Write');
    await press('Registers', 'Read');
    await says('Registers', 'Read 3 bytes');
    expect(await page.getByLabel('Register values').textContent()).toMatch(/^0010 {5}DE AD 00 /);
    expect(await panel('Registers').locator('mark').allTextContents()).toEqual(['DE', 'AD']);
    expect((await transactions()).slice(1, -1)).toEqual(['S 20W 11 DE AD P', 'S 20W 11 DE AD P']);

    await fill('Registers', { Address: '21' });
    await press('Registers', 'Read');
    await says('Registers', 'No target answered');
    await panel('Transactions').getByRole('cell', { name: 'address-nack' }).waitFor();
    const { content } = await download('Transactions', 'Save');
    expect(
      String(content)
        .replace(/^[^\t]*\t/gm, '')
        .split('\n')
        .slice(1, -1),
    ).toEqual(['0x20\t11\t00 00 00\t', '0x20\t11 DE AD\tok\t×2', '0x20\t11\tDE AD 00\t', '0x21\t11\taddress-nack\t']);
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
    expect(await panel('Live plot').locator('polyline').getAttribute('points')).toMatch(/^[\d.,]+( [\d.,]+)+$/);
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
    expect(await download('EEPROM', 'Download')).toEqual({ name: '24C32-0x50.bin', content: expected });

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
    const { page, fill, press, says, connect } = await open();
    const markup = '<b>bold</b>&amp;';
    await page.evaluate((bytes) => bench.registers.memory.set(bytes), [...utf8(markup)]);
    await connect();
    await page.evaluate((name) => (bench.device.productName = name), markup);
    await fill('Registers', { Address: '20', Count: '16' });
    await press('Registers', 'Read');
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
        expect(presses).toBeLessThan(30);
        await page.keyboard.press('Tab');
      }
    };
    await tabTo('#simulate');
    await page.keyboard.press('Enter');
    await page.locator('#disconnect:focus').waitFor();
    await tabTo('#scan');
    await page.keyboard.press('Space');
    await says('Targets', '3 targets answered');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await says('Targets', '0x20 is now the address');
    await tabTo('#register-number');
    await page.keyboard.type('7f\n');
    await says('Registers', 'Read 2 bytes from 0x20: 32640 big-endian, 32895 little-endian');
  });

  it('fits a narrow window, and follows the colour scheme', async () => {
    const { page, press, says } = await connected('FT232H', { viewport: { width: 320, height: 600 } });
    await press('EEPROM', 'Read chip');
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
