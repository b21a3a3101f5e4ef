import { BlobReader, configure, Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from '@zip.js/zip.js';
import { Archive, Resource, serveResources } from 'bytewell/resource';
import { unzipSync, zipSync } from 'fflate/browser';
import JSZip from 'jszip';
import { unzipRaw } from 'unzipit';
import { richProse } from '../../resource/support/samples.js';
import { importInNode, inNode } from '../measure.js';

const nameOf = (index) => `assets/set-${index % 97}/file-${index}.txt`;

function makeZip(count, sizeOf, level = 6) {
  const files = Array.from({ length: count }, (_, index) => [nameOf(index), richProse(sizeOf(index), index + 1)]);
  return zipSync(Object.fromEntries(files), { level });
}

function zipJsEntries(reader) {
  configure({ useWebWorkers: false });
  return new ZipReader(reader).getEntries();
}

async function inTurn(items, read) {
  const contents = [];
  for (const item of items) contents.push(await read(item));
  return contents;
}

function* entriesOf(zip) {
  const banks = { rom: [Archive.fromZip(zip)] };
  for (let resource = new Resource(banks, Resource.ROMACCESS); resource; resource = resource.next()) yield resource;
}

function readOne() {
  const zip = makeZip(20_000, () => 200);
  const name = nameOf(12_345);
  return {
    ours: { 'Archive, Resource': () => new Resource({ rom: [Archive.fromZip(zip)] }, name).readAllBytes() },
    peers: {
      'fflate unzipSync, with a filter': () => unzipSync(zip, { filter: (file) => file.name === name })[name],
      jszip: async () => (await JSZip.loadAsync(zip)).file(name).async('uint8array'),
      '@zip.js/zip.js': async () =>
        (await zipJsEntries(new Uint8ArrayReader(zip)))
          .find((entry) => entry.filename === name)
          .getData(new Uint8ArrayWriter()),
    },
  };
}

async function nodePeers(zip) {
  const [{ default: AdmZip }, { default: yauzl }] = await Promise.all(['adm-zip', 'yauzl'].map(importInNode));
  const buffer = Buffer.from(zip.buffer, zip.byteOffset, zip.length);
  return {
    'adm-zip': () => new AdmZip(buffer, { noSort: true }).getEntries().map((entry) => entry.getData()),
    async 'yauzl (no CRC)'() {
      const file = await yauzl.fromBufferPromise(buffer);
      const contents = [];
      for await (const entry of file.eachEntry()) {
        contents.push(Buffer.concat(await (await file.openReadStreamPromise(entry)).toArray()));
      }
      return contents;
    },
  };
}

/** Every peer reads every entry. Over 5,000 entries only fflate does, since the others take seconds a round. */
async function readAll(count, sizeOf, { level, load } = {}) {
  const zip = makeZip(count, sizeOf, level);
  const ours = load
    ? { 'Resource.load, readAllBytes': () => inTurn(entriesOf(zip), async (one) => (await one.load()).readAllBytes()) }
    : { 'Resource.readAllBytes': () => Array.from(entriesOf(zip), (resource) => resource.readAllBytes()) };
  const fflate = { 'fflate unzipSync (no CRC)': () => Object.values(unzipSync(zip)) };
  if (count > 5000) return { ours, peers: fflate };
  const peers = {
    ...fflate,
    ...(inNode && (await nodePeers(zip))),
    'unzipit (no CRC)': async () =>
      inTurn((await unzipRaw(zip)).entries, async (entry) => new Uint8Array(await entry.arrayBuffer())),
  };
  if (count > 1000) return { ours, peers };
  peers['jszip (no CRC)'] = async () =>
    inTurn(Object.values((await JSZip.loadAsync(zip)).files), (file) => file.async('uint8array'));
  peers['@zip.js/zip.js (no CRC)'] = async () =>
    inTurn(await zipJsEntries(new Uint8ArrayReader(zip)), (entry) => entry.getData(new Uint8ArrayWriter()));
  return { ours, peers };
}

/** The length and the last byte of a response. */
async function drain(response) {
  const reader = response.body.getReader();
  let [length, last] = [0, 0];
  for (let result; !(result = await reader.read()).done;)
    [length, last] = [length + result.value.length, result.value.at(-1)];
  return [length, last];
}

/** Each contender opens the archive, makes a `Response` of each entry in its quickest way, and drains it. */
function serveFromBlob() {
  const blob = new Blob([makeZip(8, () => 1e6)]);
  return {
    ours: {
      async serveResources() {
        const serve = serveResources({ rom: [await Archive.open(blob)] });
        const requests = Array.from({ length: 8 }, (_, index) => new Request(`https://site.test/${nameOf(index)}`));
        return inTurn(requests, async (request) => drain(await serve(request)));
      },
    },
    peers: {
      '@zip.js/zip.js (no CRC)': async () =>
        inTurn(await zipJsEntries(new BlobReader(blob)), async (entry) => {
          const { readable, writable } = new TransformStream();
          return (await Promise.all([drain(new Response(readable)), entry.getData(writable)]))[0];
        }),
      'unzipit (no CRC)': async () =>
        inTurn((await unzipRaw(blob)).entries, async (entry) => drain(new Response(await entry.arrayBuffer()))),
    },
  };
}

const small = (index) => 100 + ((index * 37) % 1900);

const every = (entries, floor, setup, only) => ({ name: `Read every entry: ${entries}`, floor, setup, only });

const floorOf = (node, chromium) => (inNode ? node : chromium);

export const workloads = [
  { name: 'Open 20,000 entries and read one', floor: 1, setup: readOne },
  every('2 of 8 MB', 1.7, () => readAll(2, () => 8e6), 'node'),
  every('2 of 8 MB, after load()', 0.95, () => readAll(2, () => 8e6, { load: true }), 'chromium'),
  every('300 of 30 kB', floorOf(1.7, 0.9), () => readAll(300, () => 30_000)),
  every('3,000 of 1 kB', floorOf(1.5, 0.9), () => readAll(3000, () => 1000)),
  { name: 'Serve 8 entries of 1 MB from a Blob, and drain them', floor: floorOf(3, 1.1), setup: serveFromBlob },
  every('20,000 of 0.1 to 2 kB', 0.8, () => readAll(20_000, small)),
  every('20,000 of 0.1 to 2 kB, stored', 0.8, () => readAll(20_000, small, { level: 0 })),
  // Without inflating, the CRC is nearly all the work, and most peers only copy.
  every('8 of 2 MB, stored', 0.8, () => readAll(8, () => 2e6, { level: 0 })),
  {
    name: 'Read one entry of 16 MB, without waiting',
    floor: 0.8,
    async setup() {
      const { ours, peers } = await readAll(1, () => 16e6);
      return { ours, peers: Object.fromEntries(Object.entries(peers).filter(([name]) => /fflate|adm-zip/.test(name))) };
    },
  },
];
