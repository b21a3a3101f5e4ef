import { expect, it } from 'vitest';
import { CallQueue } from '../../lib/core/call-queue.js';
import { settle } from '../support/bytes.js';

it('runs calls one at a time in order, past a failure and past an abort that does not wait', async () => {
  const queue = new CallQueue();
  const log = [];
  const controller = new AbortController();
  let fail;
  const first = queue.run(() => new Promise((_, reject) => (log.push('first'), (fail = reject))));
  const second = queue.run(() => log.push('second'), controller.signal);
  const third = queue.run(() => log.push('third'));
  controller.abort('enough');
  await expect(second).rejects.toBe('enough');
  await settle();
  expect(log).toEqual(['first']);
  fail('broken');
  await expect(first).rejects.toBe('broken');
  await third;
  expect([log, queue.pending]).toEqual([['first', 'third'], 0]);
});
