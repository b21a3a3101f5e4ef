import { checkType, outOfRange } from '../core/checks.js';

/** The serial EEPROMs that {@link EEPROM} knows. The number is the size in kilobits. */
export type EEPROMModel =
  '24C01' | '24C02' | '24C04' | '24C08' | '24C16' | '24C32' | '24C64' | '24C128' | '24C256' | '24C512';

/** Where makers differ, the smaller page, which works on all. */
const PAGE_SIZES: Record<EEPROMModel, number> = {
  '24C01': 8,
  '24C02': 8,
  '24C04': 16,
  '24C08': 16,
  '24C16': 16,
  '24C32': 32,
  '24C64': 32,
  '24C128': 64,
  '24C256': 64,
  '24C512': 128,
};

/** How a chip's memory is laid out. */
export interface Geometry {
  readonly size: number;
  readonly pageSize: number;
  /** How many bytes of an offset are written. Any higher bits go in the chip's address. */
  readonly offsetSize: 1 | 2;
}

/** The layout of `model`. */
export function geometryOf(model: EEPROMModel): Geometry {
  if (!Object.hasOwn(PAGE_SIZES, checkType('model', model, 'string'))) {
    throw outOfRange('model', `one of ${Object.keys(PAGE_SIZES).join(', ')}`, model);
  }
  const size = Number(model.slice(3)) * 128;
  return { size, pageSize: PAGE_SIZES[model], offsetSize: size > 2048 ? 2 : 1 };
}
