import { describe, expect, it } from 'vitest';
import { useProject } from './project.js';

/** Crosses each border at which Jest's globals and Node's come from different realms. */
const TEST = `
  const { Readable } = require('node:stream');
  const { BufferedInputStream, DataInputStream, DataOutputStream, FastByteArrayOutputStream } = require('bytewell');
  const { ContentCachingRequestWrapper, bodyInit } = require('bytewell/http');
  const { Archive, serveResources } = require('bytewell/resource');
  const { EEPROM, I2CDriver, MCP2221 } = require('bytewell/i2c');
  const { SimulatedEEPROM, simulateI2CDriver, simulateMCP2221 } = require('bytewell/i2c/testing');
  const { zipSync } = require('fflate');
  const text = 'Tromsø '.repeat(1000);

  test('typed data', async () => {
    const sink = new FastByteArrayOutputStream();
    new DataOutputStream(sink).writeVarString(text);
    expect(new DataInputStream(await new Response(sink.toBlob()).arrayBuffer()).readVarString()).toBe(text);
    expect(await new BufferedInputStream(Readable.from([Buffer.from(text)])).readLine()).toBe(text);
  });

  test('a request', async () => {
    const request = new Request('https://example.com/', await bodyInit(new Blob([text]), { method: 'POST' }));
    const wrapper = new ContentCachingRequestWrapper(request);
    expect([await wrapper.text(), await (await wrapper.toRequest()).text()]).toEqual([text, text]);
  });

  test('an archive', async () => {
    const zip = zipSync({ 'a.txt': Uint8Array.from(Buffer.from(text)) });
    const serve = serveResources({ rom: [await Archive.open(new Blob([zip]))] });
    expect(await (await serve(new Request('https://example.com/a.txt'))).text()).toBe(text);
  });

  test.each([[MCP2221, simulateMCP2221], [I2CDriver, simulateI2CDriver]])('a dongle', async (Adapter, simulate) => {
    const bus = await Adapter.open(simulate([new SimulatedEEPROM(0x50, '24C02', { content: [7] })]));
    expect([...(await new EEPROM(bus, 0x50, '24C02').read(0, 2))]).toEqual([7, 255]);
    await bus.close();
  });`;

describe('under Jest', () => {
  const { write, run, sample } = useProject(['jest@30', 'jest-environment-jsdom@30', 'jest-fixed-jsdom@0.0.11']);

  it.each([
    ['its node environment', () => '{}', 'undefined'],
    ["jsdom, with the manual's one line", () => sample('docs/runtimes.md', 'testEnvironment'), 'object'],
  ])('works in %s', async (_, config, typeOfDocument) => {
    write('jest.config.json', config());
    write('tour.test.js', `${TEST} test('the environment', () => expect(typeof document).toBe('${typeOfDocument}'));`);
    const { code, stderr } = await run(process.execPath, ['node_modules/jest/bin/jest.js', '--no-cache']);
    expect([code, stderr], stderr).toEqual([0, expect.stringContaining('6 passed, 6 total')]);
  });
});
