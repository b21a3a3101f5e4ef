import { Archive, Resource } from 'bytewell/resource';
import { collect } from '../../support/bytes.js';
import { zipOf } from './zip-writer.js';

export const text = (bytes) => new TextDecoder().decode(bytes);

/** The two ways to open a ZIP file, for `describe.each`. */
export const OPENERS = [
  ['in memory', async (zip, options) => Archive.fromZip(zip, options)],
  ['in a Blob', (zip, options) => Archive.open(new Blob([zip]), options)],
];

/** The two ways to read a whole entry. */
export const READERS = [
  ['load', async (resource) => (await resource.load()).readAllBytes()],
  ['readable', (resource) => collect(resource.readable)],
];

export const resourceIn = (archive, name, options) => new Resource({ rom: [archive] }, name, options);

/** A resource over one deflated entry. */
export const resourceOf = (content, options) =>
  resourceIn(Archive.fromZip(zipOf([{ name: 'entry', content }])), 'entry', options);

export function* entriesOf(archive) {
  for (let resource = resourceIn(archive, Resource.ROMACCESS); resource; resource = resource.next()) yield resource;
}

export const namesOf = (archive) => Array.from(entriesOf(archive), (resource) => resource.getName());

export const textIn = async (archive, name) => text(await collect(resourceIn(archive, name).readable));

/** A Blob that notes each range that is read from it. While `gate` is a promise, reads wait for it. */
export function watchedBlob(parts) {
  const blob = new Blob(parts);
  const watched = {
    size: blob.size,
    reads: [],
    gate: undefined,
    bytesRead: () => watched.reads.reduce((sum, [start, end]) => sum + end - start, 0),
    arrayBuffer: () => watched.slice(0, blob.size).arrayBuffer(),
    slice: (start, end) => ({
      async arrayBuffer() {
        watched.reads.push([start, end]);
        await watched.gate;
        return blob.slice(start, end).arrayBuffer();
      },
    }),
  };
  return watched;
}

/** The error that `call` throws or rejects with. */
export async function failureOf(call) {
  try {
    await call();
  } catch (error) {
    return error;
  }
  throw new Error('The call did not fail');
}
