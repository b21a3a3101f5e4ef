import { expect, it } from 'vitest';
import { run } from '../../support/run.js';

it("takes the browser's devices, and gives the ecosystems' buses, as their published types have them", async () => {
  const result = await run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'spec/interop/drivers']);
  expect(result).toMatchObject({ code: 0, stdout: '' });
});
