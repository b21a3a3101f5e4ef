import { beforeAll, vi } from 'vitest';
import { damageContract } from './damage.js';

beforeAll(() => {
  vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  vi.stubGlobal('DecompressionStream', undefined);
});

damageContract();
