import * as api from 'bytewell';
import { expect, it } from 'vitest';
import { replay } from './replay.js';

const files = import.meta.glob('./traces/*.jsonl', { query: '?raw', import: 'default', eager: true });

it.each(Object.keys(files))('%s replays exactly', (name) => {
  expect(replay(api, files[name])).toBeGreaterThan(50);
});

it('notices a wrong result, a missing error and a wrong error', () => {
  const trace = (op) => JSON.stringify({ class: 'ByteArrayInputStream', new: [{ bytes: '07' }], ops: [op] });
  expect(() => replay(api, trace({ m: 'read', r: 8 }))).toThrow('got number 7, not number 8');
  expect(() => replay(api, trace({ m: 'read', throws: 'IOException' }))).toThrow('did not throw');
  expect(() => replay(api, trace({ m: 'skipNBytes', a: [2], throws: 'IOException' }))).toThrow('threw EOFException');
});
