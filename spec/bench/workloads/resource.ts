import { configure, Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from '@zip.js/zip.js';
import { Archive, Resource } from 'bytewell/resource';
import { unzipSync, zipSync } from 'fflate/browser';
import JSZip from 'jszip';
import { prose } from '../../resource/support/samples.js';

const nameOf = (index) => `assets/set-${index % 97}/file-${index}.txt`;

function makeZip(count, sizeOf, level = 6) {
  const files = Array.from({ length: count }, (_, index) => [nameOf(index), prose(sizeOf(index), index + 1)]);
  return zipSync(Object.fromEntries(files), { level });
}

function zipJsEntries(zip) {
  configure({ useWebWorkers: false });
  return new ZipReader(new Uint8ArrayReader(zip)).getEntries();
}

async function inTurn(items, read) {
  const contents = [];
  for (const item of items) contents.push(await read(item));
  return contents;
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
        (await zipJsEntries(zip)).find((entry) => entry.filename === name).getData(new Uint8ArrayWriter()),
    },
  };
}

function readAll(zip) {
  const each = (read) => () => {
    const contents = [];
    const banks = { rom: [Archive.fromZip(zip)] };
    for (let resource = new Resource(banks, Resource.ROMACCESS); resource; resource = resource.next()) {
      contents.push(read(resource));
    }
    return contents;
  };
  const jszipFiles = async () => Object.values((await JSZip.loadAsync(zip)).files);
  return {
    ours: {
      'Resource.readAllBytes': each((resource) => resource.readAllBytes()),
      'Resource.read': each((resource) => {
        const content = new Uint8Array(resource.length());
        resource.read(content);
        return content;
      }),
    },
    peers: {
      'fflate unzipSync (no CRC)': () => Object.values(unzipSync(zip)),
      'jszip (no CRC)': async () => inTurn(await jszipFiles(), (file) => file.async('uint8array')),
      '@zip.js/zip.js (no CRC)': async () =>
        inTurn(await zipJsEntries(zip), (entry) => entry.getData(new Uint8ArrayWriter())),
    },
  };
}

/** The floor is against fflate, and the other two take seconds a round over many entries. */
function againstFflate(zip) {
  const { ours, peers } = readAll(zip);
  return { ours, peers: Object.fromEntries(Object.entries(peers).slice(0, 1)) };
}

const small = (index) => 100 + ((index * 37) % 1900);

const every = (entries, floor, setup) => ({ name: `Read every entry: ${entries}`, floor, setup });

export const workloads = [
  { name: 'Open 20,000 entries and read one', floor: 1, setup: readOne },
  every('20,000 of 0.1 to 2 kB', 0.8, () => againstFflate(makeZip(20_000, small))),
  every('20,000 of 0.1 to 2 kB, stored', 0.8, () => againstFflate(makeZip(20_000, small, 0))),
  every('500 of 30 kB', 0.8, () => againstFflate(makeZip(500, () => 30_000))),
  every('8 of 2 MB', 0.8, () => againstFflate(makeZip(8, () => 2e6))),
  every('one of 16 MB', 0.8, () => againstFflate(makeZip(1, () => 16e6))),
  // Without inflating, the CRC is nearly all the work, and the peers only copy.
  every('8 of 2 MB, stored', 0.8, () => againstFflate(makeZip(8, () => 2e6, 0))),
  every('1,000 of 0.1 to 20 kB, beside all three peers', 0.8, () =>
    readAll(makeZip(1000, (index) => 10 * small(index) - 900)),
  ),
];
