import { beforeAll, vi } from 'vitest';
import { damageContract } from './damage.js';

// As before Node 20.16. The library looks for zlib once, so each runtime needs a file of its own.
beforeAll(() => void vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined));

damageContract();
