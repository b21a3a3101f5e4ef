import type { RegisterRead } from '../bus/self-check.js';
import type { Session } from '../bus/session.js';
import { addressText, bytesText, counted } from '../text/format.js';
import { parseBytes, parseCount } from '../text/parse.js';
import { confirm } from '../widgets/confirm.js';
import { field, on } from '../widgets/dom.js';
import { HexView } from '../widgets/hex-view.js';
import { Status } from '../widgets/status.js';
import { targetIn } from './target-fields.js';

const MAX_COUNT = 4096;

/** The read that the panel's fields describe. */
export function registerRead(): RegisterRead {
  return {
    ...targetIn('register'),
    write: field('register-number', parseBytes),
    read: field('register-count', (text) => parseCount(text, 1, MAX_COUNT)),
  };
}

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

/** Reading and writing registers. */
export function setUpRegisters(session: Session): void {
  const status = new Status('register-status');
  const view = new HexView('register-view');
  /** The targets that the user has agreed to write to. */
  const agreed = new Set<string>();
  let last: { place: string; bytes: Uint8Array } | undefined;

  async function read(): Promise<string> {
    const request = registerRead();
    view.show(new Uint8Array(0));
    const bytes = await session.bus.transfer(request);
    const place = `${addressText(request)} ${bytesText(request.write)}`;
    const first = request.write.length > 2 ? 0 : request.write.reduce((high, low) => high * 256 + low, 0);
    view.show(bytes, first, last?.place === place ? last.bytes.subarray(0, bytes.length) : undefined);
    last = { place, bytes };
    return `Read ${counted(bytes.length, 'byte')} from ${addressText(request)}${asNumber(bytes)}.`;
  }

  async function write(): Promise<string> {
    const { bus } = session;
    const target = targetIn('register');
    const [register, data] = [field('register-number', parseBytes), field('register-bytes', parseData)];
    const name = addressText(target);
    const where = register.length ? `register ${bytesText(register, 4)} of ${name}` : name;
    const mayBeEeprom = !target.tenBit && target.address >= 0x50 && target.address <= 0x57;
    const note = mayBeEeprom
      ? 'If that is an EEPROM, what it holds there is lost.'
      : 'Later writes to it will not ask.';
    if (
      !agreed.has(name) &&
      !(await confirm(`Write to ${name}?`, `This writes ${bytesText(data, 16)} to ${where}. ${note}`, 'Write'))
    ) {
      return 'Nothing was written.';
    }
    if (!mayBeEeprom) agreed.add(name);
    await bus.transfer({ ...target, write: [...register, ...data] });
    const blind = bus.capabilities.undetected.some((fault) => fault === 'write-nack' || fault === 'data-nack');
    const caveat = blind ? ' This adapter cannot see a refused byte, so read it back to be sure.' : '';
    return `Wrote ${counted(data.length, 'byte')} to ${where}.${caveat}`;
  }

  on('register-read', () => status.run(read));
  on('register-write', () => status.run(write));
  session.onChange(() => {
    agreed.clear();
    last = undefined;
  });
}
