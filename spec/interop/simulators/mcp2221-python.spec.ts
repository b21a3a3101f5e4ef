import { MCP2221, MCP2221Pins } from 'bytewell/i2c';
import { SimulatedRegisters, simulateMCP2221 } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { fetched } from '../fetched.js';
import { hasPython, startPython } from '../python/python.js';

const content = pattern(256);
const counting = (length) => [...Array(length).keys()];
const simulate = (options?) => simulateMCP2221([new SimulatedRegisters(0x20, { content })], options);
const statesOf = ({ pins }) => pins.map(({ mode, voltage }) => `${mode} ${+voltage.toFixed(3)}`);

describe.skipIf(!hasPython)('EasyMCP2221 on the simulated MCP2221', () => {
  const folder = fetched('electronicayciencia/EasyMCP2221');

  async function connect(device) {
    const run = await startPython(device, [folder]);
    await run('import EasyMCP2221; chip = EasyMCP2221.Device()');
    return run;
  }

  it.each([0, 1, 2, 5])('writes and reads in pieces, with the engine busy for %i polls', async (busyPolls) => {
    const device = simulate({ busyPolls });
    const run = await connect(device);
    await run('chip.I2C_write(0x20, bytes([0x10, *range(150)]), timeout_ms=30000)');
    await run('chip.I2C_write(0x20, bytes([0x10]), "nonstop", timeout_ms=30000)');
    expect(await run('chip.I2C_read(0x20, 150, "restart", timeout_ms=30000)')).toEqual(counting(150));
    expect(await run('chip.I2C_read(0x20, 1, timeout_ms=30000)')).toEqual([content[0x10 + 150]]);
    expect([device.wire.transactions().length, device.misuse]).toEqual([3, []]);
  });

  it('names an absent target and each line that is low, and gets over a pulse on the idle bus', async () => {
    const device = simulate();
    const run = await connect(device);
    const read = (address) => run(`chip.I2C_read(${address}, 1, timeout_ms=30000)`);
    await expect(read(0x21)).rejects.toThrow('NotAckError');
    await expect(run('chip.I2C_write(0x21, b"a", timeout_ms=30000)')).rejects.toThrow('NotAckError');
    device.inject({ kind: 'glitch' });
    expect([await read(0x20), device.misuse]).toEqual([[content[0]], []]);
    for (const line of ['SDA', 'SCL']) {
      device.inject({ kind: `${line.toLowerCase()}-low` });
      await expect(run('chip.I2C_write(0x20, b"a", timeout_ms=30000)')).rejects.toThrow(`Low${line}Error`);
      device.clearFaults();
    }
  });

  it('reads the flash, and drives the pins, the ADC and the DAC on each reference', async () => {
    const device = simulate();
    const run = await connect(device);
    expect(await run('chip.read_flash_info()')).toMatchObject({
      USB_PRODUCT: device.productName,
      CHIP_SETTINGS: { vid: '0x04D8', pid: '0x00DD' },
      GP_SETTINGS: { GP0: { func: 'LED_URX' }, GP1: { func: 'LED_UTX' }, GP2: { func: 'USBCFG' } },
    });
    await run('chip.set_pin_function(gp0="GPIO_OUT", gp1="GPIO_IN", gp2="DAC", gp3="ADC"); chip.GPIO_write(gp0=True)');
    [device.pins[1].applied, device.pins[3].applied] = [3, 0.512];
    expect(await run('chip.GPIO_read()')).toEqual([1, 1, null, null]);
    for (const [reference, volts] of Object.entries({ VDD: 3.3, '1.024V': 1.024, '2.048V': 2.048 })) {
      await run(`chip.DAC_config(ref="${reference}", out=28); chip.ADC_config(ref="${reference}", vdd=3.3)`);
      expect(device.pins[2].voltage).toBeCloseTo((volts * 28) / 32);
      expect(await run('chip.ADC_read(volts=True)[2]')).toBeCloseTo(0.512);
    }
    expect([device.pins[0].level, device.misuse]).toEqual([true, []]);
  });

  it('sees an edge on GP1', async () => {
    const device = simulate();
    const run = await connect(device);
    await run('chip.set_pin_function(gp1="IOC"); chip.IOC_config("falling")');
    const flags = [];
    for (const volts of [3.3, 0]) flags.push(((device.pins[1].applied = volts), await run('chip.IOC_read()')));
    expect(flags).toEqual([0, 1]);
  });

  it('keeps the pins that MCP2221Pins has set up, and the other way round', async () => {
    const device = simulate();
    const withPins = async (use) => {
      await using bus = await MCP2221.open(device, { timeout: 30_000 });
      await use(new MCP2221Pins(bus));
    };
    await withPins((pins) => Promise.all([pins.write(0, true), pins.writeAnalog(2, 16)]));
    const run = await connect(device);
    expect(statesOf(device)).toEqual(['output 3.3', 'other 3.3', 'dac 1.65', 'other 3.3']);
    await run('chip.GPIO_write(gp0=False); chip.DAC_config(ref="1.024V", out=30)');
    await withPins((pins) => pins.readAnalog(3));
    expect([statesOf(device), device.misuse]).toEqual([['output 0', 'other 3.3', 'dac 0.96', 'adc 0'], []]);
  });
});

describe.skipIf(!hasPython)("Adafruit's Blinka on the simulated MCP2221", () => {
  const folder = fetched('adafruit/Adafruit_Blinka');

  async function connect(device) {
    const run = await startPython(device, [`${folder}/src/adafruit_blinka/microcontroller/mcp2221`]);
    // By default it resets the chip, which unplugs a simulated one for good.
    await run('import os; os.environ["BLINKA_MCP2221_RESET_DELAY"] = "-1"; from mcp2221 import mcp2221 as chip');
    return run;
  }

  it.each([0, 2])('writes, reads and scans, with the engine busy for %i polls', async (busyPolls) => {
    const device = simulate({ busyPolls });
    const run = await connect(device);
    await run('chip._i2c_configure(400000); chip.i2c_writeto(0x20, bytes([0x10, *range(150)]))');
    await run('data = bytearray(150); chip.i2c_writeto_then_readfrom(0x20, bytes([0x10]), data)');
    expect([await run('data'), device.wire.speed]).toEqual([counting(150), 400_000]);
    expect([await run('chip.i2c_scan(start=0x1e, end=0x22)'), device.misuse]).toEqual([[0x20], []]);
  });

  it('drives the pins, the ADC and the DAC', async () => {
    const device = simulate();
    const run = await connect(device);
    [device.pins[1].applied, device.pins[3].applied] = [1.65, 3];
    await run('chip.gpio_set_direction(0, 0); chip.gpio_set_pin(0, 1)');
    await run('chip.gp_set_mode(1, chip.GP_ALT0); chip.adc_configure()');
    await run('chip.gp_set_mode(2, chip.GP_ALT1); chip.dac_configure(); chip.dac_write(2, 8)');
    expect(await run('[chip.adc_read(1), chip.gpio_get_pin(3)]')).toEqual([512, 1]);
    expect(statesOf(device)).toEqual(['output 3.3', 'adc 1.65', 'dac 0.825', 'input 3']);
  });
});
