import { IOException } from 'bytewell';
import { Archive, FlashBank, Resource, serveResources } from 'bytewell/resource';
import { zipOf, zipOfFiles } from '../../resource/support/zip-writer.js';
import { assertSameBytes, collect, join } from '../../support/bytes.js';
import { fails, need, same } from '../guest/assert.js';
import { LONG_TEXT, NOISE } from '../guest/fixtures.js';

const OPTIONS = { nameCharset: 'IBM866' };

async function assertIsSite(bank) {
  const open = (name) => new Resource({ flash: bank }, name);
  same([...(await open('Мир').load()).lines()], ['é', '€']);
  assertSameBytes((await open('long.txt').load()).readAllBytes(), LONG_TEXT);
  assertSameBytes(await collect(open('long.txt').readable), LONG_TEXT);
  const noise = open('noise.bin');
  noise.seek(7, true);
  assertSameBytes(new Uint8Array(await new Response(noise.readable).arrayBuffer()), NOISE.subarray(7));
  // The class is the root entry point's own.
  same((await fails(() => collect(open('damaged.bin').readable), 'ZipException')) instanceof IOException, true);
}

async function hasCacheStorage() {
  try {
    return Array.isArray(await (await caches.open('probe')).keys());
  } catch {
    return false;
  }
}

export const resources = {
  async 'an archive is read from a Response'({ origin }) {
    await assertIsSite([await Archive.open(await fetch(`${origin}/site.zip`), OPTIONS)]);
  },

  async 'an archive is read from a Blob'({ origin }) {
    await assertIsSite([await Archive.open(await (await fetch(`${origin}/site.zip`)).blob(), OPTIONS)]);
  },

  async 'entries of every size are inflated, checked, sought in, and framed as gzip'() {
    for (const content of [LONG_TEXT.subarray(0, 999), LONG_TEXT, join([NOISE, new Uint8Array(3e6), LONG_TEXT])]) {
      const zip = zipOf([
        { name: 'sound', content },
        { name: 'crc', content, crc: 1 },
        { name: 'size', content, size: content.length - 1 },
      ]);
      const banks = { rom: [Archive.fromZip(zip)] };
      const open = (name) => new Resource(banks, name);
      for (const read of [async (one) => one.readAllBytes(), (one) => collect(one.readable)]) {
        assertSameBytes(await read(open('sound')), content);
        for (const name of ['crc', 'size']) await fails(() => read(open(name)), 'ZipException');
      }
      const serve = serveResources(banks, { gzip: true });
      const get = (headers) => serve({ url: 'https://site.test/sound', method: 'GET', headers: new Headers(headers) });
      assertSameBytes(await collect((await get({ range: 'bytes=-500' })).body), content.subarray(-500));
      const { body } = await get({ 'accept-encoding': 'gzip' });
      assertSameBytes(await collect(body.pipeThrough(new DecompressionStream('gzip'))), content);
    }
  },

  async 'what is no archive is refused'({ origin }) {
    await fails(async () => Archive.open(await fetch(`${origin}/missing.zip`)), 'IOException');
    await fails(async () => Archive.open(await fetch(`${origin}/gzip`)), 'ZipException');
  },

  async 'a flash bank keeps its archives in order, and through a failed put'({ origin }) {
    const listable = await hasCacheStorage();
    if (!listable) await fails(() => FlashBank.open('bank'), 'IOException');
    need(listable, 'no Cache Storage that can be listed, which FlashBank.open reports');
    const bank = await FlashBank.open('bank');
    await bank.put('z/é', zipOfFiles({ a: 'old' }));
    await bank.put('..', new Response(zipOfFiles({ a: 'second', long: LONG_TEXT })));
    await bank.put('z/é', zipOfFiles({ a: 'first' }));
    await fails(async () => bank.put('z/é', await fetch(`${origin}/site.zip`)), 'ZipException');
    const flash = await FlashBank.open('bank');
    same([flash.names, (await new Resource({ flash }, 'a').load()).readLine()], [['z/é', '..'], 'first']);
    const resource = new Resource({ flash }, 'long');
    same([await flash.delete('..'), (await FlashBank.open('bank')).names], [true, ['z/é']]);
    assertSameBytes(await collect(resource.readable), LONG_TEXT);
  },
};
