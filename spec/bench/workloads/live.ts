import { BufferedInputStream } from 'bytewell';
import { fromWebStream } from 'strtok3/core';
import { pattern, split, streamOf, utf8 } from '../../support/bytes.js';
import { importInNode } from '../measure.js';

const RECORDS = 50_000;
const RECORD_SIZE = 64;
const LINES = 300_000;

function records() {
  const bytes = pattern(RECORDS * RECORD_SIZE);
  const view = new DataView(bytes.buffer);
  for (let at = 0; at < bytes.length; at += RECORD_SIZE) view.setInt32(at, RECORD_SIZE - 4);
  const chunks = split(bytes, 16 << 10);
  const record = new Uint8Array(RECORD_SIZE - 4);
  const INT32_BE = { len: 4, get: (b, at) => (b[at] << 24) | (b[at + 1] << 16) | (b[at + 2] << 8) | b[at + 3] };
  return {
    ours: {
      async BufferedInputStream() {
        const input = new BufferedInputStream(streamOf(chunks));
        let sum = 0;
        for (let i = 0; i < RECORDS; i++) {
          const length = await input.readInt();
          await input.readFully(record, 0, length);
          sum += record[0] + record[length - 1];
        }
        return sum;
      },
    },
    peers: {
      async strtok3() {
        const tokenizer = fromWebStream(streamOf(chunks));
        let sum = 0;
        for (let i = 0; i < RECORDS; i++) {
          const length = await tokenizer.readToken(INT32_BE);
          await tokenizer.readBuffer(record, { length });
          sum += record[0] + record[length - 1];
        }
        return sum;
      },
    },
  };
}

async function lines(word) {
  const { createInterface } = await importInNode('node:readline');
  const { Readable } = await importInNode('node:stream');
  const text = Array.from({ length: LINES }, (_, i) => `${i} GET /${word}/${'x'.repeat(i % 50)} 200\n`).join('');
  const chunks = split(utf8(text), 16 << 10);
  return {
    ours: {
      async readLine() {
        const input = new BufferedInputStream(streamOf(chunks));
        let length = 0;
        for (let line; (line = await input.readLine()) !== null;) length += line.length;
        return length;
      },
      async 'lines()'() {
        let length = 0;
        for await (const line of new BufferedInputStream(streamOf(chunks)).lines()) length += line.length;
        return length;
      },
    },
    peers: {
      async 'node:readline'() {
        const input = Readable.fromWeb(streamOf(chunks));
        let length = 0;
        for await (const line of createInterface({ input, crlfDelay: Infinity })) length += line.length;
        return length;
      },
    },
  };
}

async function delimited(longest) {
  const { DelimiterParser } = await importInNode('@serialport/parser-delimiter');
  const { Readable } = await importInNode('node:stream');
  const { finished } = await importInNode('node:stream/promises');
  const count = 10_000_000 / longest;
  const text = Array.from({ length: count }, (_, i) => `+DATA: ${i},${'x'.repeat(i % longest)}\r\n`).join('');
  const chunks = split(utf8(text), 16 << 10).map((chunk) => Buffer.from(chunk));
  const parsed = () => Readable.from(chunks).pipe(new DelimiterParser({ delimiter: '\r\n', includeDelimiter: true }));
  return {
    ours: {
      async readUntil() {
        const input = new BufferedInputStream(Readable.from(chunks));
        let length = 0;
        for (let i = 0; i < count; i++) length += (await input.readUntil('\r\n')).length;
        return length;
      },
    },
    peers: {
      async 'parser-delimiter, by events'() {
        let length = 0;
        await finished(parsed().on('data', (message) => (length += message.length)));
        return length;
      },
    },
  };
}

export const workloads = [
  { name: '250,000 delimited messages of about 35 bytes', floor: 1, only: 'node', setup: () => delimited(40) },
  { name: '25,000 delimited messages of about 215 bytes', floor: 1, only: 'node', setup: () => delimited(400) },
  { name: '50,000 records of 64 bytes from 16 KiB chunks', floor: 5, setup: records },
  { name: '300,000 lines of ASCII', floor: 1.5, only: 'node', setup: () => lines('cafe') },
  { name: '300,000 lines with accents', floor: 1.5, only: 'node', setup: () => lines('café') },
];
