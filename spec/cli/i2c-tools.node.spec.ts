// Each command line runs through Debian's i2c-tools and through ours, on two copies of one simulated bus. The results,
// the exit status, the questions and every byte on the wire must be the same.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { SimulatedEEPROM, SimulatedRegisters, SimulatedThermometer, SimulatedWire } from 'bytewell/i2c/testing';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { root, scratchFolder } from '../support/run.js';
import { bytewell } from './support.js';

const demo = vi.hoisted(() => ({ wire: undefined }));
vi.mock('../../lib/cli/shared/demo.js', () => ({ createDemo: () => demo }));

const TOOLS = '/usr/sbin';
const available = existsSync(join(TOOLS, 'i2cget')) && existsSync('/usr/bin/cc');
if (!available && process.env.REQUIRE_TOOLS) throw new Error('Install i2c-tools and gcc');
const preload = join(scratchFolder(), 'i2c-dev.so');

/** Answers with a packet error code: register 1 is a byte, 2 a word, and 3 a block. */
function battery(address) {
  const replies = { 1: [0x42], 2: [0x34, 0x12], 3: [3, 0x61, 0x62, 0x63] };
  const crcOf = (bytes) =>
    bytes.reduce((crc, byte) => [...Array(8)].reduce((it) => ((it << 1) ^ (it & 0x80 ? 7 : 0)) & 0xff, crc ^ byte), 0);
  let [seen, reply] = [[], []];
  return {
    address,
    start({ read, repeated }) {
      const data = replies[seen[1]] ?? [0];
      seen = [...(repeated ? seen : []), (address << 1) | read];
      reply = [...data, crcOf([...seen, ...data])];
    },
    write: (byte) => void seen.push(byte),
    read: () => reply.shift() ?? 0xff,
  };
}

function createWire() {
  const counting = Array.from({ length: 256 }, (_, index) => index);
  return new SimulatedWire([
    new SimulatedRegisters(0x03),
    battery(0x0b),
    new SimulatedRegisters(0x20, { content: counting }),
    // It refuses the odd registers, and keeps nothing.
    { address: 0x21, write: (byte) => byte % 2 === 0, read: () => 0x41 },
    // It takes writes, and refuses reads.
    { address: 0x22, start: ({ read }) => !read, write: () => true, read: () => 0 },
    new SimulatedRegisters(0x33),
    new SimulatedThermometer(0x48, { celsius: 21.5 }),
    new SimulatedEEPROM(0x50, '24C02', { content: counting.toReversed(), writeCycle: { polls: 1 } }),
    new SimulatedRegisters(0x7c),
  ]);
}

async function theirs(line, input) {
  const wire = createWire();
  const [name, ...words] = line.replace('BUS', '99999').split(' ');
  const child = spawn(join(TOOLS, name), words, { env: { LD_PRELOAD: preload }, stdio: Array(4).fill('pipe') });
  const steps = {
    S: () => wire.start(),
    P: () => wire.stop(),
    R: (ack) => wire.read(!!ack),
    W: (byte) => wire.write(byte) === 'ack',
  };
  child.stdio[3].on('data', ([kind, operand]) =>
    child.stdio[3].write(Uint8Array.of(steps[String.fromCharCode(kind)](operand))),
  );
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return outcome({ code, stdout: stdout.replace('/dev/i2c-99999', 'sim'), stderr }, wire);
}

async function ours(line, input) {
  demo.wire = createWire();
  const result = await bytewell(line.replace('BUS', 'sim'), input);
  if (result.code) expect(result.stderr.replace(/^.*\nContinue\? \S+ /gm, '')).toMatch(/^Error: [^\n]+\n$/);
  return outcome(result, demo.wire);
}

function outcome({ code, stdout, stderr }, wire) {
  return { code, stdout, questions: stderr.match(/Continue\? \[.\/.\]/g) ?? [], wire: wire.transactions() };
}

const lines = (list) => list.trim().split(/\s*\n\s*/);

const SUCCEEDING = lines(`
  i2cdetect -y BUS
  i2cdetect -y -a BUS
  i2cdetect -y -q BUS
  i2cdetect -y -r BUS
  i2cdetect -y BUS 0x1f 0x52
  i2cdetect -y -a -r BUS 3 3
  i2cdetect -F BUS
  i2cget -y BUS 0x20
  i2cget -y BUS 0x20 0x7f
  i2cget -f -y BUS 32 010 b
  i2cget -y BUS 0X48 +0 w
  i2cget -y BUS 0x20 0 word
  i2cget -y BUS 0x20 9 c
  i2cget -y BUS 0x20 0xf0 i
  i2cget -y BUS 0x50 0 i 5
  i2cget -y BUS 0x0b 1 bp
  i2cget -y BUS 0x0b 2 wp
  i2cget -y BUS 0x0b 1 cp
  i2cget -y -a BUS 0x03 0
  i2cset -y BUS 0x20 0x10
  i2cset -y BUS 0x20 0x10 c
  i2cset -y BUS 0x20 0x10 cp
  i2cset -y BUS 0x20 0x10 255
  i2cset -y BUS 0x20 0x10 0xab bp
  i2cset -y BUS 0x20 0x10 0x1234 w
  i2cset -y BUS 0x20 0x10 0x1234 wp
  i2cset -y BUS 0x20 0x10 1 2 3 s
  i2cset -y BUS 0x20 0x10 1 2 3 sp
  i2cset -y BUS 0x20 0x10 ${'7 '.repeat(32)}i
  i2cset -y -m 0x0f BUS 0x20 0x35 0xfa
  i2cset -y -m 0xff00 -r BUS 0x20 0x35 0x0102 w
  i2cset -y -m 3 -r BUS 0x20 0x12
  i2cset -y -m 1 -r BUS 0x0b 1 1 bp
  i2cset -y -r BUS 0x20 0x10 5
  i2cset -y -r BUS 0x21 2 4
  i2cset -y -r BUS 0x21 2 4 w
  i2cset -y -r BUS 0x50 2 4
  i2cset -y -a BUS 0x7c 0 1
  i2cdump -y BUS 0x20
  i2cdump -y BUS 0x50 i
  i2cdump -y -r 0x05-0x23 BUS 0x20 b
  i2cdump -y -r 0x05-0x23 BUS 0x20 w
  i2cdump -y -r 0x06-0x23 BUS 0x20 W
  i2cdump -y -r 0x7b-0x83 BUS 0x20 c
  i2cdump -y -r 0-9 BUS 0x21
  i2cdump -y -r 0-9 BUS 0x21 w
  i2cdump -y -r 0-9 BUS 0x23 W
  i2cdump -y -r 0-3 BUS 0x22 c
  i2cdump -y -r 0-3 BUS 0x0b bp
  i2cdump -y -r 0-3 BUS 0x0b wp
  i2cdump -y -r 0-3 BUS 0x20 Wp
  i2cdump -y -r 0x4c-0x4f BUS 0x20 b 3
  i2cdump -y -r 0xf0-0xff BUS 0x20 w 15 0xf1
  i2ctransfer -y BUS w1@0x50 0x64 r8
  i2ctransfer -y -v BUS w1@0x50 0x64 r8@0x50
  i2ctransfer -y BUS r0x3@32
  i2ctransfer -y -v BUS w0@0x20
  i2ctransfer -y -v BUS w9@0x20 0x42 2-
  i2ctransfer -y -v BUS w9@0x20 0x42 0xfc+
  i2ctransfer -y -v BUS w9@0x20 0x42 7=
  i2ctransfer -y -v BUS w300@0x20 0p
  i2ctransfer -y -f -a BUS w2@0x7c 010 10 r300`);

const FAILING = lines(`
  i2cdetect -y
  i2cdetect -y nothing
  i2cdetect -y -q -r BUS
  i2cdetect -y -x BUS
  i2cdetect -y BUS 0x10
  i2cdetect -y BUS 0x03 0x10
  i2cdetect -y BUS 0x20 0x10
  i2cdetect -y BUS 0x20 0x78
  i2cdetect -y BUS 0x20 0x21 0x22
  i2cdetect -F BUS 0x20 0x21
  i2cget -y BUS
  i2cget -y BUS 0x03
  i2cget -y -a BUS 0x80
  i2cget -y BUS 4a
  i2cget -y BUS 0x20 08
  i2cget -y BUS 0x20 0x100
  i2cget -y BUS 0x20 0 x
  i2cget -y BUS 0x20 0 ip
  i2cget -y BUS 0x20 0 b 2
  i2cget -y BUS 0x20 0 i 0
  i2cget -y BUS 0x20 0 i 33
  i2cget -y BUS 0x23
  i2cget -y BUS 0x21 1
  i2cget -y BUS 0x20 0 bp
  i2cset -y BUS 0x20
  i2cset -y BUS 0x20 0 256
  i2cset -y BUS 0x20 0 -1
  i2cset -y BUS 0x20 0 ff
  i2cset -y BUS 0x20 0 w
  i2cset -y BUS 0x20 0 0x10000 w
  i2cset -y BUS 0x20 0 1 2
  i2cset -y BUS 0x20 0 1 c
  i2cset -y BUS 0x20 0 1 word
  i2cset -y BUS 0x20 0 1 2 b
  i2cset -y BUS 0x20 0 1 2 ip
  i2cset -y BUS 0x20 0 1 256 i
  i2cset -y BUS 0x20 0 ${'7 '.repeat(33)}s
  i2cset -y -m 0 BUS 0x20 0 1
  i2cset -y -m 0x100 BUS 0x20 0 1
  i2cset -y -m 1 BUS 0x20 0 1 2 i
  i2cset -y -m 1 BUS 0x22 0 1
  i2cset -y BUS 0x23 0 1
  i2cset -y BUS 0x21 0 1
  i2cdump -y BUS
  i2cdump -y BUS 0x20 x
  i2cdump -y BUS 0x20 ip
  i2cdump -y BUS 0x20 i 1
  i2cdump -y BUS 0x20 b 16
  i2cdump -y BUS 0x20 b 1 0x100
  i2cdump -y BUS 0x20 s 1 1
  i2cdump -y -r 5 BUS 0x20
  i2cdump -y -r 5-4 BUS 0x20
  i2cdump -y -r 0-0x100 BUS 0x20
  i2cdump -y -r 1-3 BUS 0x20 W
  i2cdump -y -r 0-2 BUS 0x20 W
  i2cdump -y -r 0-3 BUS 0x20 s
  i2cdump -y BUS 0x23 i
  i2cdump -y BUS 0x23 c
  i2cdump -y BUS 0x23 b 1
  i2ctransfer -y BUS
  i2ctransfer -y BUS r1
  i2ctransfer -y BUS x1@0x20
  i2ctransfer -y BUS r@0x20
  i2ctransfer -y BUS r65536@0x20
  i2ctransfer -y BUS w?@0x20
  i2ctransfer -y BUS r1@0x03
  i2ctransfer -y BUS w2@0x20 1
  i2ctransfer -y BUS w1@0x20 1 2
  i2ctransfer -y BUS w1@0x20 256
  i2ctransfer -y BUS w2@0x20 1*
  i2ctransfer -y BUS r1@0x23
  i2ctransfer -y BUS w2@0x21 2 3`);

/** No dongle can stop at a block's count, and a dump keeps to its range, so these read another number of bytes. */
const READING_OTHER_LENGTHS = lines(`
  i2cget -y BUS 0x20 5 s
  i2cget -y BUS 0x20 32 s
  i2cget -y BUS 0x20 33 s
  i2cget -y BUS 0x0b 3 sp
  i2cdump -y BUS 0x20 s 20
  i2cdump -y BUS 0x20 s 0
  i2cdump -y BUS 0x0b sp 3
  i2cdump -y -r 0x13-0x45 BUS 0x20 i
  i2ctransfer -y -v BUS w1@0x20 4 r?
  i2ctransfer -y BUS w1@0x20 32 r?
  i2ctransfer -y BUS w1@0x20 33 r?`);

const ASKING = lines(`
  i2cdetect BUS 0x20 0x21
  i2cget BUS 0x20 1
  i2cget BUS 0x0b 1 cp
  i2cget BUS 0x50 1 bp
  i2cset BUS 0x20 1 2
  i2cset BUS 0x50 1 2
  i2cset -m 1 BUS 0x20 1 2
  i2cdump -r 0-1 BUS 0x20
  i2ctransfer BUS r1@0x20`);

describe.skipIf(!available)("beside Debian's i2c-tools", () => {
  beforeAll(() => void execFileSync('cc', ['-shared', '-fPIC', '-o', preload, join(root, 'spec/cli/i2c-dev.c')]));

  it.each(SUCCEEDING)('%s does the same', async (line) => {
    const expected = await theirs(line);
    expect([expected.code, expected.wire.length + expected.stdout.length > 0]).toEqual([0, true]);
    expect(await ours(line)).toEqual(expected);
  });

  it.each(FAILING)('%s fails the same way', async (line) => {
    const expected = await theirs(line);
    expect([1, 2]).toContain(expected.code);
    expect(await ours(line)).toEqual(expected);
  });

  it.each(READING_OTHER_LENGTHS)('%s writes and prints the same', async (line) => {
    const writesOf = ({ wire, ...rest }) => ({ ...rest, wire: wire.map((it) => it.replace(/R .*/, 'R')) });
    expect(writesOf(await ours(line))).toEqual(writesOf(await theirs(line)));
  });

  it.each(ASKING)('%s asks the same, and takes the answers alike', async (line) => {
    for (const input of ['', '\n', '\n\n', 'y\n', 'Yes\nno\n', 'y\ny\n', 'N\n', 'what\n\n']) {
      expect([input, await ours(line, input)]).toEqual([input, await theirs(line, input)]);
    }
  });
});
