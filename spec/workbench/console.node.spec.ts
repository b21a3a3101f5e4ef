import { describe, expect, it } from 'vitest';
import { chromiumPath } from '../support/chromium.js';
import { useWorkbench } from './support.js';

describe.skipIf(!chromiumPath)("the workbench's console", () => {
  const open = useWorkbench();

  async function connected() {
    const workbench = await open();
    const { page, connect } = workbench;
    await connect('FT232H');
    const line = page.getByRole('textbox', { name: 'Command' });
    return {
      ...workbench,
      line,
      output: page.getByRole('log'),
      enter: (text) => line.fill(text).then(() => line.press('Enter')),
      replay: (buffer) => page.getByLabel('Script').setInputFiles({ name: 'setup.sh', mimeType: '', buffer }),
    };
  }

  it('runs commands, asks as they do, and saves those that worked as a script to replay', async () => {
    const { page, line, output, enter, replay, says, asks, answer, download, transactions } = await connected();
    await enter('i2cset ft232h 0x20 1 9');
    await asks('This writes 0x09 to register 0x01 of 0x20');
    await answer('Cancel');
    await says('Console', 'Stopped');
    expect(await transactions()).toEqual([]);
    await enter('i2cget -y 1 0x31');
    await says('Console', 'Failed.');
    await output.getByText('No target answered').waitFor();
    await enter('sudo i2cset -y 1 0x20 1 1; sleep 0; npx bytewell i2ctransfer -y ft232h w1@0x20 1 r?');
    await output.getByText('0x01 0x00').waitFor();
    await line.press('ArrowUp');
    await line.press('ArrowUp');
    expect(await line.inputValue()).toBe('i2cget -y 1 0x31');

    const { content } = await download('Console', 'Save script');
    expect(String(content)).toBe(
      "bytewell i2cset -y 1 0x20 1 1\nsleep 0\nbytewell i2ctransfer -y ft232h w1@0x20 1 'r?'\n",
    );
    await page.evaluate(() => bench.registers.memory.fill(0));
    await replay(Buffer.from(`\ufeff${String(content).replaceAll('\n', '\r\n')}`, 'utf16le'));
    await asks('Run setup.sh?');
    await answer('Run');
    await says('Console', 'Ran 3 commands');
    expect(await page.evaluate(() => bench.registers.memory[1])).toBe(1);
  });

  it('runs nothing of a script with a slip in it, or of a command for another bus', async () => {
    const { enter, replay, connect, press, says, transactions } = await connected();
    await replay(Buffer.from('i2cset -y 1 0x20 0 1\n\ni2cset -y 1 0x20 0 256\n'));
    await says('Console', 'Line 3: VALUE must be from 0x00 to 0xff');
    for (const bus of ['sim', 'mcp2221', '0x20', '32']) {
      await enter(`i2cset -y ${bus} 0x20 0x10 0x11`);
      await says('Console', `BUS must be ft232h or a number from 0 to 9, not “${bus}”`);
    }
    await enter('i2cset -y --speed 400k 1 0x20 0 1');
    await says('Console', 'the top bar takes the place of “--speed”');
    expect(await transactions()).toEqual([]);
    await press('Connection', 'Disconnect');
    await connect('MCP2221', 'Simulate');
    await enter('i2cget -y ft232h 0x48');
    await says('Console', 'BUS must be sim or');
  });

  it('takes pasted lines for a script, which ends at a failure, at Stop, or with the connection', async () => {
    const { line, output, press, says, answer, transactions } = await connected();
    const paste = async (text) => {
      await line.evaluate((field, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData('text', text);
        field.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
      }, text);
      await answer('Run');
    };
    await paste('echo first\r\ni2cset -y 1 0x31 0 1\r\ni2cset -y 1 0x20 0 1');
    await says('Console', 'Failed at line 2');
    await paste('sleep 600\ni2cset -y 1 0x20 0 1');
    await output.getByText('$ sleep 600').waitFor();
    await press('Console', 'Stop');
    await says('Console', 'Stopped at line 1');
    await paste('echo\nsleep 500\ni2cset -y 1 0x20 0 1');
    await output.getByText('$ sleep 500').waitFor();
    await press('Connection', 'Disconnect');
    await says('Console', 'Stopped at line 2');
    expect((await transactions()).filter((it) => it.startsWith('S 20'))).toEqual([]);
  });
});
