import { LimitExceededException, ZipException } from 'bytewell';
import { FlashBank, Resource, serveResources } from 'bytewell/resource';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { assertSameBytes, collect, fromHex, pattern, split, streamOf } from '../support/bytes.js';
import { resourceIn, textIn } from './support/reading.js';
import { zipOf, zipOfFiles } from './support/zip-writer.js';

const BANK = 'flash bank test';
const zipSaying = (text) => zipOfFiles({ a: text });
const sayings = (bank) => Promise.all(bank.archives.map((archive) => textIn(archive, 'a')));

/** Checks what a bank holds, in the object and in storage. */
async function expectToHold(bank, expected) {
  expect(await sayings(bank)).toEqual(expected);
  expect(await sayings(await FlashBank.open(BANK))).toEqual(expected);
}

afterEach(async () => {
  vi.restoreAllMocks();
  await caches.delete(BANK);
});

describe('format 1, which every release must open', () => {
  // Written out, so that no change to the library or to the tests' own writer can change it: a stored "a" of "hi".
  const ZIP = fromHex(`
    504b0304 1400 0000 0000 00002100 ac2a93d8 02000000 02000000 0100 0000 61 6869
    504b0102 1400 1400 0000 0000 00002100 ac2a93d8 02000000 02000000 0100 0000 0000 0000 0000 00000000 00000000 61
    504b0506 0000 0000 0100 0100 2f000000 21000000 0000`);
  const KEY = 'https://bytewell.invalid/flash/1?archive=';
  const stored = (zip, position) =>
    new Response(zip, { headers: { 'Content-Type': 'application/zip', 'Bytewell-Position': position } });

  it('opens a cache that was written by hand', async () => {
    const cache = await caches.open(BANK);
    await cache.put(`${KEY}last`, stored(zipSaying('ten'), '10'));
    await cache.put(`${KEY}tie-b`, stored(zipSaying('b'), '9'));
    await cache.put(`${KEY}tie-a`, stored(zipSaying('a'), '9'));
    await cache.put(`${KEY}caf%C3%A9%20%2F%2B1`, stored(ZIP, '2'));
    await cache.put('https://site.test/other', new Response('not an archive'));
    const bank = await FlashBank.open(BANK);
    expect(bank.names).toEqual(['café /+1', 'tie-a', 'tie-b', 'last']);
    expect(await sayings(bank)).toEqual(['hi', 'a', 'b', 'ten']);
  });

  it('is what put writes', async () => {
    const bank = await FlashBank.open(BANK);
    await bank.put('café /+1', ZIP);
    await bank.put('second', ZIP);
    const cache = await caches.open(BANK);
    expect((await cache.keys()).map(({ url }) => url)).toEqual([`${KEY}caf%C3%A9%20%2F%2B1`, `${KEY}second`]);
    const response = await cache.match(`${KEY}second`);
    expect([...response.headers]).toEqual([...stored(ZIP, '2').headers]);
    assertSameBytes(await collect(response.body), ZIP);
  });

  it('names a stored archive that does not open, and the way out', async () => {
    await (await caches.open(BANK)).put(`${KEY}broken`, stored(ZIP.slice(0, 40), '1'));
    await expect(FlashBank.open(BANK)).rejects.toThrow(/"broken" does not open; caches.delete.*truncated/);
  });
});

it('keeps the order in which names were first put, through replacing and deleting', async () => {
  const bank = await FlashBank.open(BANK);
  await Promise.all(['z', 'a', 'm'].map((name) => bank.put(name, zipSaying(name))));
  await bank.put('z', zipSaying('new z'));
  await expectToHold(bank, ['new z', 'a', 'm']);
  expect(await Promise.all([bank.delete('a'), bank.delete('a'), bank.put('a', zipSaying('a'))])).toEqual([
    true,
    false,
    undefined,
  ]);
  await expectToHold(bank, ['new z', 'm', 'a']);
});

it('takes any name as a key of its own', async () => {
  const names = ['.', '..', 'a/../b', 'b', 'b#c', 'b?c', "it's 100%", 'https://site.test/', 'a\r\nb'];
  const bank = await FlashBank.open(BANK);
  for (const name of names) await bank.put(name, zipSaying(name));
  expect((await FlashBank.open(BANK)).names).toEqual(names);
  await expectToHold(bank, names);
  for (const name of ['', '\ud800']) await expect(bank.put(name, zipSaying(''))).rejects.toThrow(RangeError);
  await expect(bank.delete(7)).rejects.toThrow(TypeError);
});

it('takes a Blob, a Response, a stream, or bytes that the caller then reuses', async () => {
  const bank = await FlashBank.open(BANK);
  const bytes = zipSaying('3');
  const sources = [new Blob([zipSaying('0')]), new Response(zipSaying('1')), streamOf(split(zipSaying('2'), 9)), bytes];
  const puts = sources.map((source, index) => bank.put(`${index}`, source));
  bytes.fill(0);
  await Promise.all(puts);
  await expectToHold(bank, ['0', '1', '2', '3']);
});

it.each([
  ['is no ZIP', () => pattern(99), ZipException],
  ['is truncated', () => zipSaying('new').slice(0, -1), ZipException],
  ['has a damaged last entry', () => zipOf([{ name: 'a' }, { name: 'b', content: pattern(2e6), crc: 1 }]), /CRC/],
  ['is over maxSize', () => new Response(zipOfFiles({ a: new Uint8Array(4e6) }, 0)), /maxSize/],
  ['has a damaged class file', () => zipOf([{ name: 'A.class', content: 'x', crc: 1 }]), /CRC/],
  ['has an encrypted entry', () => zipOf([{ name: 'a', flags: 1 }]), /encrypted/],
  ['has too many entries', () => zipOfFiles({ a: '', b: '', c: '' }), LimitExceededException],
  ['is an error page', () => new Response(zipSaying('new'), { status: 500 }), /500/],
  ['breaks off', () => new Response(streamOf([zipSaying('new'), new Error('lost')])), Error],
])('leaves the old archive whole when the new one %s', async (_, zip, error) => {
  const bank = await FlashBank.open(BANK, { maxEntries: 2, maxSize: 3e6 });
  await bank.put('site', zipSaying('old'));
  await expect(bank.put('site', zip())).rejects.toThrow(error);
  await expectToHold(bank, ['old']);
});

it('is a bank that handlers follow, as itself or as its array', async () => {
  const bank = await FlashBank.open(BANK);
  const handlers = [bank, bank.archives].map((flash) => serveResources({ flash }));
  await bank.put('site', zipSaying('one'));
  for (const serve of handlers) expect(await (await serve(new Request('/a'))).text()).toBe('one');
  expect((await new Resource({ flash: bank }, Resource.FLASHACCESS).load()).readLine()).toBe('one');
});

it('lets a reader finish an archive that is replaced under it', async () => {
  const bank = await FlashBank.open(BANK);
  await bank.put('site', zipOfFiles({ a: pattern(1e6) }, 0));
  const resource = resourceIn(bank.archives[0], 'a');
  await bank.put('site', zipSaying('new'));
  assertSameBytes(await collect(resource.readable), pattern(1e6));
});

it('puts an archive after those that another page has added', async () => {
  const [one, other] = [await FlashBank.open(BANK), await FlashBank.open(BANK)];
  await one.put('z', zipSaying('z'));
  await other.put('a', zipSaying('a'));
  expect((await FlashBank.open(BANK)).names).toEqual(['z', 'a']);
});

it.each([
  ['the first', ['m']],
  ['the last', ['z']],
  ['all, in their order', ['m', 'z']],
])('puts an archive after %s, which another page has deleted and put again', async (_, again) => {
  const bank = await FlashBank.open(BANK);
  for (const name of ['m', 'z']) await bank.put(name, zipSaying(name));
  const other = await FlashBank.open(BANK);
  await other.put('passing', zipSaying(''));
  for (const name of again) await other.delete(name).then(() => other.put(name, zipSaying(name)));
  await other.delete('passing');
  await bank.put('a', zipSaying('a'));
  expect((await FlashBank.open(BANK)).names.at(-1)).toBe('a');
});

it('reads no more stored responses for a put in a large bank than in a small one', async () => {
  const bank = await FlashBank.open(BANK);
  const match = vi.spyOn(Cache.prototype, 'match');
  for (let i = 0; i < 60; i++) await bank.put(`${i}`, zipSaying(''));
  expect(match.mock.calls.length).toBeLessThanOrEqual(60);
  expect((await FlashBank.open(BANK)).names).toEqual(Array.from({ length: 60 }, (_, i) => `${i}`));
});

describe('a bank whose cache is deleted', () => {
  it('starts afresh with the next put', async () => {
    const bank = await FlashBank.open(BANK);
    await bank.put('old', zipSaying('old'));
    await caches.delete(BANK);
    await bank.put('new', zipSaying('new'));
    await expectToHold(bank, ['new']);
  });

  it('deletes from the cache that has taken its place', async () => {
    const bank = await FlashBank.open(BANK);
    await caches.delete(BANK);
    await (await FlashBank.open(BANK)).put('new', zipSaying('new'));
    expect(await bank.delete('new')).toBe(true);
    await expectToHold(bank, []);
  });

  it('fails a put that is under way', async () => {
    const { put } = Cache.prototype;
    vi.spyOn(Cache.prototype, 'put').mockImplementation(async function (...args) {
      await caches.delete(BANK);
      return put.apply(this, args);
    });
    const bank = await FlashBank.open(BANK);
    await expect(bank.put('new', zipSaying('new'))).rejects.toThrow(/"new" was deleted while it was being stored/);
    await expectToHold(bank, []);
  });
});
