import { expect, inject, it } from 'vitest';
import { run } from '../support/run.js';

it.concurrent.each([
  ['publint', ['run', '--strict']],
  ['attw', []],
])('has a manifest and types in which %s finds no fault', async (tool, args) => {
  const { code, stdout, stderr } = await run('npx', ['--no', '--', tool, ...args, inject('tarball')]);
  expect(code, stdout + stderr).toBe(0);
});
