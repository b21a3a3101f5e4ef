// The installed command, as a process. It reaches simulated dongles through the real native packages.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as testing from '../../lib/i2c/testing/index.js';
import manifest from '../../package.json' with { type: 'json' };
import { hasHidraw, plugIn, SERIAL_NUMBER } from '../interop/hid/hidraw.js';
import { behindPty, hasSocat } from '../interop/pty.js';
import { useProject } from './project.js';

const COMMAND = 'node_modules/.bin/bytewell';

const failure = (message) => ({ code: 1, stdout: '', stderr: expect.stringMatching(`^Error: .*${message}.*\n$`) });

describe('the command, with no native package', () => {
  const { folder, run, succeed } = useProject();

  it.each([
    ['mcp2221', 'node-hid'],
    ['firmata:COM3', 'serialport'],
    ['ch341a', 'usb'],
  ])('names the one that %s needs', async (bus, name) => {
    expect(await run(COMMAND, ['i2cdetect', '-y', bus])).toEqual(failure(`not installed; run: npm install ${name}`));
  });

  it('takes an answer from a pipe, and ends with the status of i2c-tools', async () => {
    const script = `echo y | ${COMMAND} i2cget sim 0x20 7; ${COMMAND} i2cget -y sim 0x21; echo $?`;
    expect(await succeed('sh', ['-c', script])).toBe('0x07\n2');
  });

  it('says nothing when its reader leaves, and one line when its output cannot be written', async () => {
    const dump = `${COMMAND} i2cdump -y sim 0x20 b`;
    expect(await run('sh', ['-c', `${dump} | true`])).toEqual({ code: 0, stdout: '', stderr: '' });
    if (existsSync('/dev/full')) expect(await run('sh', ['-c', `${dump} > /dev/full`])).toEqual(failure('ENOSPC'));
  });

  it('serves the workbench on loopback', async () => {
    const server = spawn(COMMAND, ['workbench', '--port', '0'], { cwd: folder });
    onTestFinished(() => void server.kill());
    const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, 'data')));
    const text = async (path) => (await fetch(url + path)).text();
    expect(await text('')).toContain('<title>I2C workbench</title>');
    expect(await text('main.js')).toContain('There is no shell here');
    expect(await text('service-worker.js')).toContain('workbench.zip');
  });
});

describe('the command, with its native packages', () => {
  const peers = Object.keys(manifest.peerDependencies).map((name) => `${name}@${manifest.devDependencies[name]}`);
  const { run } = useProject(peers);

  const viaPty = (baudRate) => (dongle) =>
    behindPty(dongle, baudRate).then(({ path, ...ways }) => ({ choice: path, ...ways }));
  const viaHid = async (dongle) => ({ choice: SERIAL_NUMBER, ...(await plugIn(dongle)) });

  it.for([
    ['mcp2221', 'node-hid', hasHidraw, testing.simulateMCP2221, viaHid],
    ['i2cdriver', 'serialport', hasSocat, testing.simulateI2CDriver, viaPty(1_000_000)],
    ['firmata', 'serialport', hasSocat, testing.simulateFirmata, viaPty(57_600)],
  ])('works the %s through %s, until it is unplugged', async ([name, link, available, simulate, plug], { skip }) => {
    skip(!available, 'socat, umockdev or gcc is not installed');
    const chip = new testing.SimulatedRegisters(0x20);
    const dongle = simulate([chip]);
    const { choice, env, unplug, unplugBeforeReply = unplug } = await plug(dongle);
    onTestFinished(unplug);
    const bytewell = (line) =>
      run(COMMAND, `${line} --timeout 30000`.replace('BUS', `${name}:${choice}`).split(' '), { env });

    expect((await bytewell('i2cset -y BUS 0x20 1 0x0a0d w')).code).toBe(0);
    expect([...chip.memory.subarray(0, 4)]).toEqual([0, 0x0d, 0x0a, 0]);
    expect(await bytewell('i2cget -y BUS 0x20 1 w')).toEqual({ code: 0, stdout: '0x0a0d\n', stderr: '' });
    expect((await bytewell('selfcheck BUS')).stdout).toMatch(new RegExp(`through ${link}[^]*ok +Scan: 0x20\n`));

    dongle.wire.attach({ address: 0x22, start: unplugBeforeReply, write() {}, read: () => 0 });
    expect(await bytewell('i2cdetect -y BUS')).toEqual(failure('The adapter is gone'));
    expect(await bytewell('i2cdetect -y BUS')).toEqual(failure(env ? 'Cannot open' : 'no such port'));
  });

  it.skipIf(!hasHidraw)('lists the dongle that is plugged in, and finds no other', async () => {
    const { env } = await plugIn(testing.simulateMCP2221([]));
    const { code, stdout } = await run(COMMAND, ['i2cdetect', '-l'], { env });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^mcp2221\ti2c +\tMCP2221 .*\tnode-hid\nsim\t.*\n$/)]);
    expect(await run(COMMAND, ['i2cdetect', '-y', 'ft232h'], { env })).toEqual(failure('No FT232H was found'));
  });
});
