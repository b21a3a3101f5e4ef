import { ByteArrayInputStream, DataInputStream, FastByteArrayOutputStream } from 'bytewell';
import { describe } from 'vitest';
import { join, pattern } from '../support/bytes.js';
import { Trickle } from '../support/subclasses.js';
import { sourceContract } from './contract.js';

function snapshot(bytes) {
  const sink = new FastByteArrayOutputStream(1);
  for (const byte of bytes) sink.write(byte);
  const source = sink.getInputStream();
  sink.release();
  sink.write(pattern(bytes.length, 99));
  return source;
}

describe.each([
  ['ByteArrayInputStream', (bytes) => new ByteArrayInputStream(bytes)],
  ['a range of an array', (bytes) => new ByteArrayInputStream(join([[9, 9], bytes, [9]]), 2, bytes.length)],
  ['a tee', (bytes) => new ByteArrayInputStream(bytes).tee()],
  ["a sink's snapshot", snapshot],
  ['DataInputStream over bytes', (bytes) => new DataInputStream(bytes)],
  ["DataInputStream over a user's source", (bytes) => new DataInputStream(new Trickle(bytes))],
  ["a user's source", (bytes) => new Trickle(bytes)],
])('%s', (_, create) => sourceContract(create));
