import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CH341A, EEPROM } from 'bytewell/i2c';
import { SimulatedEEPROM, SimulatedRegisters, simulateCH341A } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { fetched } from '../fetched.js';
import { hasPython, startPython } from '../python/python.js';

describe.skipIf(!hasPython)('ch341-py2c on the simulated CH341A', () => {
  const folder = fetched('karlp/ch341-py2c');
  const content = pattern(256);

  async function connect() {
    const registers = new SimulatedRegisters(0x20);
    const device = simulateCH341A([new SimulatedEEPROM(0x50, '24C02', { content }), registers]);
    const run = await startPython(device, [folder]);
    await run('import relayed_usb, quick; chip = quick.CH341()');
    return { device, wire: device.wire, registers, run };
  }

  it.each([
    [20, 20_000],
    [100, 100_000],
    [400, 400_000],
    [750, 1_000_000],
  ])('agrees on the setting for %i kHz', async (kHz, hz) => {
    const { wire, run } = await connect();
    await run(`chip.set_speed(${kHz})`);
    expect(wire.speed).toBe(hz);
  });

  it('finds the targets', async () => {
    const { device, run } = await connect();
    expect(await run('[a for a in range(8, 120) if chip.i2c_detect(a << 1)]')).toEqual([0x20, 0x50]);
    expect(device.misuse).toEqual([]);
  });

  it('writes a byte at a time, and sees a NACK', async () => {
    const { device, wire, registers, run } = await connect();
    wire.inject({ kind: 'data-nack', after: 2 });
    await run('chip.i2c_start()');
    expect(await run('[chip.i2c_write_byte_check(b) for b in (0x40, 5, 0xde, 0xad)]')).toEqual([
      true,
      true,
      true,
      false,
    ]);
    await run('chip.i2c_stop()');
    expect([wire.transactions(), registers.memory[5], device.misuse]).toEqual([['S 20W 05 DE AD- P'], 0xde, []]);
  });

  it.each([1, 2, 32, 33, 64])('reads %i bytes of an EEPROM', async (count) => {
    const { device, wire, run } = await connect();
    expect(await run(`chip.eeprom_read(0xa0, 16, ${count})`)).toEqual([...content.slice(16, 16 + count)]);
    expect([wire.transactions(), device.misuse]).toEqual([[expect.stringMatching(/^S 50W 10 Sr 50R [^-]+- P$/)], []]);
  });
});

/** The data of each bulk transfer in a capture by USBPcap, whose headers say their own length. */
function transfersIn(capture) {
  const transfers = [];
  for (let at = 24; at < capture.length; at += 16 + capture.readUInt32LE(at + 8)) {
    const packet = capture.subarray(at + 16, at + 16 + capture.readUInt32LE(at + 8));
    transfers.push({ endpoint: packet[21], data: new Uint8Array(packet.subarray(packet.readUInt16LE(0))) });
  }
  return transfers;
}

describe.each([
  ['24c02', '24C02', 229],
  ['24c01', '24C01', 101],
])("the capture of the vendor's driver reading a %s", (name, model, size) => {
  const folder = fetched('command-tab/ch341eeprom');

  function replay() {
    const [sent, ...replies] = transfersIn(readFileSync(join(folder, 'wiresharkusbsniffing', `${name}_read.pcap`)));
    expect([sent.endpoint, sent.data.length]).toEqual([0x02, size]);
    const content = Buffer.concat(replies.map(({ data }) => data));
    return { sent: sent.data, replies, device: simulateCH341A([new SimulatedEEPROM(0x50, model, { content })]) };
  }

  it('gets the same packets back from the simulator', async () => {
    const { sent, replies, device } = replay();
    await device.open();
    await device.selectConfiguration(1);
    await device.claimInterface(0);
    const sending = device.transferOut(2, sent);
    for (const { endpoint, data } of replies) {
      expect(new Uint8Array((await device.transferIn(endpoint & 0x7f, 32)).data.buffer)).toEqual(data);
    }
    await sending;
    expect([device.wire.transactions(), device.misuse]).toEqual([
      [expect.stringMatching(/^S 50W 00 Sr [^-]+- P$/)],
      [],
    ]);
  });

  it('has the packets that our driver sends in the middle of such a read', async () => {
    const { sent, device } = replay();
    const eeprom = new EEPROM(await CH341A.open(device), 0x50, model);
    const { mock } = vi.spyOn(device, 'transferOut');
    await eeprom.read();
    const [, ours] = mock.calls.find(([, bytes]) => bytes.length > 64);
    const middle = (bytes) => [32, 64].map((at) => [...bytes.subarray(at, at + 3)]);
    expect(middle(ours)).toEqual(middle(sent));
  });
});
