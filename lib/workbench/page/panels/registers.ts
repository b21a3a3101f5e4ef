import { addressText, bytesText, counted, hex } from '../../../cli/shared/format.js';
import { mayBeEeprom, writesBlindly } from '../../../cli/shared/hazards.js';
import { dumpRegisters, placeText, pointerTo, readRegisters, type Place } from '../bus/registers.js';
import type { Session } from '../bus/session.js';
import { parseBytes, parseCount } from '../text/parse.js';
import { BitView } from '../widgets/bit-view.js';
import { confirm, confirmOnce } from '../widgets/confirm.js';
import { field, on } from '../widgets/dom.js';
import { HexView, type Values } from '../widgets/hex-view.js';
import { Status } from '../widgets/status.js';
import { mayRead, placeIn, setUpPlace } from './place-fields.js';

const MAX_COUNT = 4096;

/** How many bytes the panel's Count asks for. */
export const registerCount = (): number => field('register-count', (text) => parseCount(text, 1, MAX_COUNT));

function parseData(text: string): Uint8Array {
  const bytes = parseBytes(text);
  if (!bytes.length) throw new RangeError('There are none; type them like de ad or 0xDE, 0xAD.');
  return bytes;
}

/** What one or two bytes are as a number. */
function asNumber(bytes: Uint8Array<ArrayBuffer>): string {
  if (bytes.length === 1) return `: ${bytes[0]}, or ${bytes[0].toString(2).padStart(8, '0')} in binary`;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return bytes.length === 2 ? `: ${view.getUint16(0)} big-endian, ${view.getUint16(0, true)} little-endian` : '';
}

/** Given half of its offset, a large EEPROM answers from wherever it last was, and that looks like data. */
function widthNote({ address, tenBit, width }: Place): string {
  const doubtful = width === 1 && !tenBit && mayBeEeprom(address);
  return doubtful ? ' If that is a 24C32 or larger, these are the wrong bytes: set Width to 2, or use Read chip.' : '';
}

/** Reading, dumping and writing registers. */
export function setUpRegisters(session: Session): void {
  const status = new Status('register-status');
  const view = new HexView('register-view', pick);
  const bits = new BitView('bits');
  /** What the last read found, and the register of it whose bits are shown. */
  let last: { place: Place; values: Values } | undefined;
  let picked: Place | undefined;
  setUpPlace('register');

  function pick(index: number): void {
    if (!last) return;
    const { width, register } = last.place;
    picked = { ...last.place, register: (register + index) % 256 ** width };
    bits.show(width ? `Register ${hex(picked.register, width * 2)}` : `Byte ${index}`, last.values[index]);
  }

  function clear(): void {
    view.show([]);
    bits.show('', undefined);
  }

  async function show<T extends Values>(place: Place, reading: Promise<T>): Promise<T> {
    const before = last && placeText(last.place) === placeText(place) ? last.values : undefined;
    const values = await reading.catch((error: unknown) => {
      clear();
      throw error;
    });
    last = { place, values };
    view.show(values, place.register, before);
    view.pick(0);
    return values;
  }

  async function read(): Promise<string> {
    const [{ bus }, place, count] = [session, placeIn('register'), registerCount()];
    if (!(await mayRead(session, place))) return 'Nothing was read.';
    const bytes = await show(place, readRegisters(bus, place, count));
    const transfers = Math.ceil(count / bus.capabilities.maxRead);
    const how = transfers > 1 ? `, in ${transfers} transfers` : asNumber(bytes);
    return `Read ${counted(count, 'byte')} from ${addressText(place)}${how}.${widthNote(place)}`;
  }

  async function dump(): Promise<string> {
    const [{ bus }, typed] = [session, placeIn('register')];
    const place = { ...typed, register: typed.register - (typed.register % 256) };
    if (!(await mayRead(session, place))) return 'Nothing was read.';
    status.say(`Dumping ${addressText(place)}…`);
    const refused = (await show(place, dumpRegisters(bus, place))).filter((value) => value === undefined).length;
    const holes = refused ? `, which refused ${counted(refused, 'register')}` : '';
    return `Dumped ${addressText(place)}${holes}.${widthNote(place) || ' Press a byte to see its bits.'}`;
  }

  async function write(place: Place, data: Uint8Array): Promise<string> {
    const { bus, agreed } = session;
    const { address, tenBit } = place;
    const name = addressText(place);
    const [title, text] = [`Write to ${name}?`, `This writes ${bytesText(data, 16)} to ${placeText(place)}.`];
    const allowed =
      !tenBit && mayBeEeprom(address)
        ? confirm(title, `${text} If that is an EEPROM, what it holds there is lost.`, 'Write')
        : confirmOnce(
            agreed,
            `write ${name} ${place.width}`,
            title,
            `${text} Later writes to it will not ask.`,
            'Write',
          );
    if (!(await allowed)) return 'Nothing was written.';
    await bus.transfer({ address, tenBit, write: [...pointerTo(place), ...data] });
    const blind = writesBlindly(bus) || bus.capabilities.undetected.includes('data-nack');
    const caveat = blind ? ' This adapter cannot see a refused byte, so read it back to be sure.' : '';
    return `Wrote ${counted(data.length, 'byte')} to ${placeText(place)}.${caveat}`;
  }

  on('register-read', () => status.run(read));
  on('register-dump', () => status.run(dump));
  on('register-write', () => status.run(() => write(placeIn('register'), field('register-bytes', parseData))));
  on('bits-write', () => status.run(async () => (picked ? write(picked, Uint8Array.of(bits.value)) : '')));
  // What was read belongs to a chip that may be out of reach now.
  session.onRoute(() => {
    last = undefined;
    if (session.connected) clear();
  });
}
