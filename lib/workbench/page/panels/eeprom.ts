import { EEPROM, type EEPROMChip } from 'bytewell/i2c';
import { counted, errorText, hex } from '../../../cli/shared/format.js';
import { mayBeEeprom } from '../../../cli/shared/hazards.js';
import { flatten, program, readBack, type Progress } from '../bus/eeprom-jobs.js';
import { loadImage, type Image } from '../bus/image.js';
import type { Session } from '../bus/session.js';
import { formatIntelHex } from '../text/intel-hex.js';
import { parseAddress, parseHex } from '../text/parse.js';
import { confirm } from '../widgets/confirm.js';
import { button, byId, download, field, input, menu, on } from '../widgets/dom.js';
import { HexView } from '../widgets/hex-view.js';
import { Status } from '../widgets/status.js';

/** Each model holds twice as much as the one before. */
const MODELS = ['01', '02', '04', '08', '16', '32', '64', '128', '256', '512', '1024', 'M02'].map((name, index) => ({
  model: `24C${name}` as Extract<EEPROMChip, string>,
  size: 128 << index,
}));

/** The largest chip whose offset is one byte. */
const SMALL = 2048;

function rangeOf({ segments }: Image): string {
  const [first, last] = [segments[0], segments[segments.length - 1]];
  const gaps = segments.length > 1 ? `, but for ${counted(segments.length - 1, 'gap')}` : '';
  return `${hex(first.offset, 4)} to ${hex(last.offset + last.bytes.length - 1, 4)}${gaps}`;
}

/** Dumping, programming and verifying an EEPROM. */
export function setUpEeprom(session: Session): void {
  const status = new Status('eeprom-status');
  const view = new HexView('eeprom-view');
  const choices = Object.fromEntries(MODELS.map((it) => [`${it.model}, ${counted(it.size, 'byte')}`, it]));
  const chosen = menu('eeprom-model', choices, '24C32, 4,096 bytes');
  let dump: { name: string; bytes: Uint8Array<ArrayBuffer> } | undefined;
  let running: AbortController | undefined;

  const chip = (): EEPROM =>
    field('eeprom-address', (text) => new EEPROM(session.bus, parseAddress(text), chosen().model));

  function image(): Promise<Image> {
    const { size } = chosen();
    const offset = (): number => field('eeprom-offset', (text) => parseHex(text, size - 1));
    return loadImage(input('eeprom-file').files?.[0], offset, size);
  }

  /** Runs a job of `total` bytes behind the progress bar. If it ends early, `aftermath` says what that leaves. */
  async function track<T>(
    label: string,
    total: number,
    job: (progress: Progress) => Promise<T>,
    aftermath = '',
  ): Promise<T> {
    const bar = Object.assign(byId('eeprom-progress', HTMLProgressElement), { max: total, value: 0 });
    const { signal } = (running = new AbortController());
    status.say(`${label}…`);
    byId('eeprom-running').hidden = false;
    try {
      return await job({ signal, onProgress: (done) => (bar.value = done) });
    } catch (cause) {
      const how = `${label} ${signal.aborted ? 'was cancelled' : 'failed'} after ${bar.value.toLocaleString('en')} of ${counted(total, 'byte')}.`;
      throw new Error([how, signal.aborted ? '' : errorText(cause), aftermath].filter(Boolean).join(' '), { cause });
    } finally {
      running = undefined;
      if (document.activeElement === byId('eeprom-cancel')) byId('eeprom-view').focus();
      byId('eeprom-running').hidden = true;
    }
  }

  /** A read begins by writing an offset, which the wrong kind of chip stores. */
  async function mayRead({ address, size }: EEPROM): Promise<boolean> {
    const title = `Is the chip really a ${chosen().model}?`;
    if (!mayBeEeprom(address)) {
      return confirm(
        title,
        `EEPROMs are rare at ${hex(address)}, and another chip may take the offset for a write.`,
        'Read',
      );
    }
    // An offset of two bytes that ends in a STOP is, to a smaller chip, a write of one byte.
    if (size <= SMALL || session.bus.capabilities.maxCommand >= 2) return true;
    return confirm(
      title,
      'Through this adapter, reading it as one would overwrite bytes of a 24C16 or smaller.',
      'Read',
    );
  }

  async function read(): Promise<string> {
    const [eeprom, { model }] = [chip(), chosen()];
    if (!(await mayRead(eeprom))) return 'Nothing was read.';
    const bytes = await track('Reading', eeprom.size, (progress) => eeprom.read(0, eeprom.size, progress));
    dump = { name: `${model}-${hex(eeprom.address)}`, bytes };
    for (const id of ['eeprom-save-binary', 'eeprom-save-hex']) button(id).disabled = false;
    view.show(bytes);
    return `Read ${counted(eeprom.size, 'byte')} from the ${model} at ${hex(eeprom.address)}.`;
  }

  async function compare(eeprom: EEPROM, { name, segments, length }: Image, advice = ''): Promise<string> {
    const stored = flatten(await track('Verifying', length, (progress) => readBack(eeprom, segments, progress)));
    const [wanted, start] = [flatten(segments), segments[0].offset];
    view.show(stored, start, wanted);
    const wrong = [...stored.keys()].filter((index) => stored[index] !== wanted[index]);
    if (!wrong.length) return `The chip matches all ${counted(length, 'byte')} of ${name}.`;
    const where = `${counted(wrong.length, 'byte')}, first at ${hex(start + wrong[0], 4)}`;
    throw new Error(`The chip differs from ${name} in ${where}.${advice}`);
  }

  async function verify(): Promise<string> {
    const [eeprom, file] = [chip(), await image()];
    return (await mayRead(eeprom)) ? compare(eeprom, file) : 'Nothing was read.';
  }

  async function overwrite(): Promise<string> {
    const [eeprom, { model }, file] = [chip(), chosen(), await image()];
    const text = `The ${counted(file.length, 'byte')} of ${file.name}, read as ${file.placed ? 'Intel HEX' : 'binary'}, will replace what it holds from ${rangeOf(file)}. This cannot be undone.`;
    if (!(await confirm(`Overwrite the ${model} at ${hex(eeprom.address)}?`, text, 'Overwrite'))) {
      return 'Nothing was written.';
    }
    const job = (progress: Progress): Promise<void> => program(eeprom, file.segments, progress);
    await track('Programming', file.length, job, 'The chip may be partly overwritten.');
    return `Programmed. ${await compare(eeprom, file, ' Check the model and the write-protect pin.')}`;
  }

  async function preview(): Promise<string> {
    view.show([]);
    input('eeprom-offset').disabled = false;
    const file = await image();
    input('eeprom-offset').disabled = file.placed;
    view.show(flatten(file.segments), file.segments[0].offset);
    return `This is ${file.name}, ${counted(file.length, 'byte')} for ${rangeOf(file)}. Nothing has been written.`;
  }

  on('eeprom-read', () => status.run(read));
  on('eeprom-verify', () => status.run(verify));
  on('eeprom-program', () => status.run(overwrite));
  on('eeprom-cancel', () => running?.abort());
  on('eeprom-save-binary', () => dump && download(`${dump.name}.bin`, dump.bytes));
  on('eeprom-save-hex', () => dump && download(`${dump.name}.hex`, formatIntelHex(dump.bytes)));
  byId('eeprom-file').addEventListener('change', () => void status.run(preview));
  addEventListener('beforeunload', (event) => running && event.preventDefault());
}
