import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { version } from '../../package.json';
import { bytewell } from './support.js';

const COMMANDS = ['i2cdetect', 'i2cget', 'i2cset', 'i2cdump', 'i2ctransfer', 'selfcheck', 'workbench'];

describe('the command', () => {
  it('lists its commands when asked, and as a failure when given none', async () => {
    const [asked, bare] = [await bytewell('--help'), await bytewell('')];
    expect([asked.code, bare.code, bare.stdout, bare.stderr]).toEqual([0, 1, '', asked.stdout]);
    expect(asked.stdout.match(/(?<=^ {2})\w+(?= {2})/gm)).toEqual(COMMANDS);
  });

  it.each(COMMANDS)('explains %s', async (name) => {
    const help = await bytewell(`${name} --help`);
    expect([help.code, help.stdout]).toEqual([0, expect.stringContaining(`Usage: bytewell ${name} `)]);
    expect([await bytewell(`${name} -h`), await bytewell(`help ${name}`)]).toEqual([help, help]);
  });

  it.each(['--version', '-V', 'i2cget -V', 'workbench --version'])('prints its version for %s', async (line) => {
    expect(await bytewell(line)).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
  });

  it.each([
    ['i2cget -ya sim 0x20 7', '0x07\n'],
    ['i2cget sim 0x20 7 -y', '0x07\n'],
    ['i2cget -y --speed 400k --timeout=50 -- sim 0x20 7', '0x07\n'],
    ['i2cget -y --speed 1MHz sim 0x48 0 w', '0x8015\n'],
    ['i2cset -yrm0x0f sim 0x20 0x35 0xfa', 'Value 0x3a written, readback matched\n'],
    ['i2cset -y -r sim 0x20 0 5 6 i', 'Value 0x05 0x06 written, readback matched\n'],
    ['i2ctransfer -y -b sim w1@0x20 0xfe r3', '\xfe\xff\x00'],
  ])('takes %s', async (line, stdout) => {
    expect(await bytewell(line)).toEqual({ code: 0, stdout, stderr: '' });
  });

  it('warns of a readback that an EEPROM is too busy for', async () => {
    // With the clock held, its write cycle lasts however slow the machine is.
    const now = vi.spyOn(performance, 'now').mockReturnValue(100);
    onTestFinished(() => now.mockRestore());
    const result = await bytewell('i2cset -y -r sim 0x50 0 0 1 i');
    expect(result).toEqual({ code: 0, stdout: 'Warning - readback failed\n', stderr: '' });
  });

  it.each([
    ['i2cscan', 'There is no command “i2cscan”; choose among i2cdetect,'],
    ['constructor', 'There is no command'],
    ['i2cdetect -y 1', "BUS must be an adapter's name, not “1”: one of mcp2221, "],
    ['i2cget -y sim 4a', 'ADDRESS must be from 0x08 to 0x77, not “4a”; hexadecimal starts with 0x. See i2cget --help'],
    ['i2cget -y sim 0x90', 'if 0x90 includes the read bit, write 0x48'],
    ['i2cget -y sim 48', "48 is decimal: for the 48 of i2cdetect's table, write 0x48"],
    ['i2ctransfer -y sim r1@50', '50 is decimal'],
    ['i2cget -y sim 0x21', 'I2C 0x21: No target answered'],
    ['i2cget -y --sped 4 sim 0x20', 'There is no option “--sped”'],
    ['i2cget -y --speed: sim 0x20', 'There is no option'],
    ['i2cget -y: sim 0x20', 'There is no option “-:”'],
    ['i2cget -y sim 0x20 --speed', 'The value of --speed is missing'],
    ['i2cget -y --speed fast sim 0x20', '--speed must be from 1 to'],
    ['i2cget -y --speed 2M sim 0x20', 'speed must be'],
    ['i2cget -y --baud 9600 sim 0x20', 'This adapter has no option --baud'],
    [['i2cset', '-y', 'sim', '0x20', '', '5'], 'REGISTER must be'],
    [['i2cget', '-y', 'sim', '\x1b[2J\n'], 'not “ [2J ”'],
    ['i2ctransfer -y sim w1@0x20 0 r1@0x48', 'cannot be one transaction'],
    ['i2ctransfer -y sim w1@0x20 0 w1 0', 'cannot be one transaction'],
    ['i2ctransfer -y sim w1@0x20 0 r1 r1', 'cannot be one transaction'],
    ['i2ctransfer -y sim r1@0x20 r1', 'cannot be one transaction'],
    ['i2ctransfer -y sim w0@0x20 r1', 'cannot be one transaction'],
    ['i2ctransfer -y sim r0@0x20', 'No adapter can read 0 bytes'],
    ['selfcheck sim 0x20', 'REGISTER is missing'],
    ['selfcheck sim 0x20 0 1', 'too many arguments'],
    ['workbench mcp2221', 'takes no arguments'],
    ['workbench --port 70000', 'The port must be from 0 to 65535'],
  ])('refuses %j in one line', async (line, message) => {
    const { code, stdout, stderr } = await bytewell(line);
    expect([code > 0, stdout, stderr]).toEqual([true, '', expect.stringMatching(/^Error: [^\n]+\n$/)]);
    expect(stderr).toContain(message);
  });

  it.each([
    ['50000', '50 kHz'],
    ['400kHz', '400 kHz'],
    ['1M', '1 MHz'],
  ])('takes the speed %s for %s', async (word, speed) => {
    expect((await bytewell(`selfcheck --speed ${word} sim`)).stdout).toContain(`, at ${speed}\n`);
  });

  it('says what it is about to do', async () => {
    const { stderr } = await bytewell('i2ctransfer sim w2@0x50 0 1 r2', 'n\r\n');
    expect(stderr).toBe('This writes 0x00 0x01 to 0x50, then reads 2 bytes.\nContinue? [y/N] Stopped, as you asked.\n');
  });

  it('fails a self-check that finds a fault, with the whole report', async () => {
    const { code, stdout, stderr } = await bytewell('selfcheck sim 0x21 0');
    expect([code, stderr]).toEqual([1, expect.stringContaining('1 check failed')]);
    expect(stdout).toMatch(/^bytewell \d.*Host: +Node .*FAIL Register read: \[address-nack\].*ok {3}Second scan/s);
  });
});
