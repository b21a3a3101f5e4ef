import { checkInteger, checkType, outOfRange } from '../core/checks.js';

/** The serial EEPROMs of up to 64 KiB that {@link EEPROM} knows. The number is the size in kilobits. */
export type EEPROMModel =
  '24C01' | '24C02' | '24C04' | '24C08' | '24C16' | '24C32' | '24C64' | '24C128' | '24C256' | '24C512';

/** A chip that is addressed as the 24C family is, in the figures of its data sheet. Both are powers of two. */
export interface EEPROMGeometry {
  /** How many bytes it holds, up to 512 KiB. */
  readonly size: number;
  /** How many bytes it writes in one cycle. */
  readonly pageSize: number;
}

/** All the ways to say which chip an {@link EEPROM} is. */
export type EEPROMChip = EEPROMModel | '24C1024' | '24CM02' | EEPROMGeometry;

/** The size and the page of each. Where makers differ it is the smaller page, which works on all. */
const MODELS: Record<Extract<EEPROMChip, string>, [size: number, pageSize: number]> = {
  '24C01': [128, 8],
  '24C02': [256, 8],
  '24C04': [512, 16],
  '24C08': [1024, 16],
  '24C16': [2048, 16],
  '24C32': [4096, 32],
  '24C64': [8192, 32],
  '24C128': [16_384, 64],
  '24C256': [32_768, 64],
  '24C512': [65_536, 128],
  '24C1024': [131_072, 256],
  '24CM02': [262_144, 256],
};

/** Eight addresses of 64 KiB each. */
const MAX_SIZE = 0x80000;

/** How a chip's memory is laid out. */
export interface Layout extends EEPROMGeometry {
  /** How many bytes of an offset are written. Any higher bits go in the chip's address. */
  readonly offsetSize: 1 | 2;
}

/** The layout of `model`. */
export function layoutOf(model: EEPROMChip): Layout {
  const [size, pageSize] = typeof model === 'object' && model ? [model.size, model.pageSize] : figuresOf(model);
  const offsetSize = checkPowerOfTwo('size', size, MAX_SIZE) > 2048 ? 2 : 1;
  checkPowerOfTwo('pageSize', pageSize, Math.min(size, 256 ** offsetSize));
  return { size, pageSize, offsetSize };
}

function figuresOf(model: keyof typeof MODELS): [size: number, pageSize: number] {
  if (Object.hasOwn(MODELS, checkType('model', model, 'string'))) return MODELS[model];
  throw outOfRange('model', `{ size, pageSize } or one of ${Object.keys(MODELS).join(', ')}`, model);
}

function checkPowerOfTwo(name: string, value: number, max: number): number {
  if (checkInteger(name, value, 1, max) & (value - 1)) throw outOfRange(name, 'a power of two, in bytes', value);
  return value;
}
