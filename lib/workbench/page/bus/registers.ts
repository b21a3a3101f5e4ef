import type { I2CBus } from 'bytewell/i2c';
import { addressText, hex } from '../../../cli/shared/format.js';
import { unlessRefused } from '../../../cli/shared/hazards.js';
import type { Target } from '../text/parse.js';

/** A register of a target. Its number is sent as `width` bytes, the high one first; with none, nothing is sent. */
export interface Place extends Target {
  width: number;
  register: number;
}

/** The bytes that choose the register `ahead` further on. Past the last comes the first, as on most chips. */
export function pointerTo({ width, register }: Place, ahead = 0): Uint8Array {
  return Uint8Array.from({ length: width }, (_, index) => (register + ahead) / 256 ** (width - 1 - index));
}

/** `register 0x10 of 0x48`. */
export function placeText(place: Place): string {
  return `${place.width ? `register ${hex(place.register, place.width * 2)} of ` : ''}${addressText(place)}`;
}

/** Reads `count` bytes, in as few transfers as the adapter allows. */
export async function readRegisters(bus: I2CBus, place: Place, count: number): Promise<Uint8Array<ArrayBuffer>> {
  const { address, tenBit } = place;
  const bytes = new Uint8Array(count);
  for (let done = 0; done < count; done += bus.capabilities.maxRead) {
    const read = Math.min(count - done, bus.capabilities.maxRead);
    bytes.set(await bus.transfer({ address, tenBit, write: pointerTo(place, done), read }), done);
  }
  return bytes;
}

/** Reads 256 registers one at a time, which also suits a chip that does not count on. One that is refused is a hole. */
export async function dumpRegisters(bus: I2CBus, place: Place): Promise<(number | undefined)[]> {
  const { address, tenBit } = place;
  const values: (number | undefined)[] = [];
  for (let ahead = 0; ahead < 256; ahead++) {
    values.push((await unlessRefused(bus.transfer({ address, tenBit, write: pointerTo(place, ahead), read: 1 })))?.[0]);
  }
  if (values.every((value) => value === undefined)) {
    throw new Error(`${addressText(place)} refused every register; check the address and the width`);
  }
  return values;
}
