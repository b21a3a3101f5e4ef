import { FastByteArrayOutputStream } from 'bytewell';
import { EEPROM, type EEPROMModel } from 'bytewell/i2c';
import { loadImage, program, readBack, type Image, type Progress } from '../bus/eeprom-jobs.js';
import type { Session } from '../bus/session.js';
import { counted, errorText, hex } from '../text/format.js';
import { parseAddress, parseHex } from '../text/parse.js';
import { confirm } from '../widgets/confirm.js';
import { button, byId, download, field, input, menu, on } from '../widgets/dom.js';
import { HexView } from '../widgets/hex-view.js';
import { Status } from '../widgets/status.js';

/** The number in a model's name is its size in kilobits. */
const MODELS = ['01', '02', '04', '08', '16', '32', '64', '128', '256', '512'].map((kilobits) => ({
  model: `24C${kilobits}` as EEPROMModel,
  size: Number(kilobits) * 128,
}));

/** Dumping, programming and verifying an EEPROM. */
export function setUpEeprom(session: Session): void {
  const status = new Status('eeprom-status');
  const view = new HexView('eeprom-view');
  const choices = Object.fromEntries(MODELS.map((it) => [`${it.model}, ${counted(it.size, 'byte')}`, it]));
  const chosen = menu('eeprom-model', choices, '24C32, 4,096 bytes');
  let dump: { name: string; blob: Blob } | undefined;
  let running: AbortController | undefined;

  const chip = (): EEPROM =>
    field('eeprom-address', (text) => new EEPROM(session.bus, parseAddress(text), chosen().model));

  function image(): Promise<Image> {
    const { size } = chosen();
    return loadImage(
      input('eeprom-file').files?.[0],
      field('eeprom-offset', (text) => parseHex(text, size - 1)),
      size,
    );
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

  /** An offset of two bytes that ends in a STOP is, to a smaller chip, a write of one byte. */
  async function mayRead(eeprom: EEPROM): Promise<boolean> {
    if (eeprom.size <= 2048 || session.bus.capabilities.maxCommand >= 2) return true;
    const risk = 'Through this adapter, reading it as one would overwrite bytes of a 24C16 or smaller.';
    return confirm(`Is the chip really a ${chosen().model}?`, risk, 'Read');
  }

  async function read(): Promise<string> {
    const [eeprom, { model }] = [chip(), chosen()];
    if (!(await mayRead(eeprom))) return 'Nothing was read.';
    const sink = new FastByteArrayOutputStream();
    await track('Reading', eeprom.size, (progress) => sink.readFrom(eeprom, progress));
    dump = { name: `${model}-${hex(eeprom.address)}.bin`, blob: sink.toBlob() };
    button('eeprom-download').disabled = false;
    view.show(sink.toByteArray());
    return `Read ${counted(eeprom.size, 'byte')} from the ${model} at ${hex(eeprom.address)}.`;
  }

  async function compare(eeprom: EEPROM, file: Image, advice = ''): Promise<string> {
    const stored = await track('Verifying', file.bytes.length, (progress) => readBack(eeprom, file, progress));
    view.show(stored, file.offset, file.bytes);
    const wrong = [...stored.keys()].filter((index) => stored[index] !== file.bytes[index]);
    if (!wrong.length) return `The chip matches all ${counted(stored.length, 'byte')} of ${file.name}.`;
    const where = `${counted(wrong.length, 'byte')}, first at ${hex(file.offset + wrong[0], 4)}`;
    throw new Error(`The chip differs from ${file.name} in ${where}.${advice}`);
  }

  async function verify(): Promise<string> {
    const [eeprom, file] = [chip(), await image()];
    return (await mayRead(eeprom)) ? compare(eeprom, file) : 'Nothing was read.';
  }

  async function overwrite(): Promise<string> {
    const [eeprom, { model }, file] = [chip(), chosen(), await image()];
    const range = `${hex(file.offset, 4)} to ${hex(file.offset + file.bytes.length - 1, 4)}`;
    const text = `The ${counted(file.bytes.length, 'byte')} of ${file.name} will replace what it holds from ${range}. This cannot be undone.`;
    if (!(await confirm(`Overwrite the ${model} at ${hex(eeprom.address)}?`, text, 'Overwrite')))
      return 'Nothing was written.';
    await track(
      'Programming',
      file.bytes.length,
      (progress) => program(eeprom, file, progress),
      'The chip may be partly overwritten.',
    );
    return `Programmed. ${await compare(eeprom, file, ' Check the model and the write-protect pin.')}`;
  }

  async function preview(): Promise<string> {
    view.show(new Uint8Array(0));
    const { name, bytes, offset } = await image();
    view.show(bytes, offset);
    return `This is ${name}, ${counted(bytes.length, 'byte')}. Nothing has been written.`;
  }

  on('eeprom-read', () => status.run(read));
  on('eeprom-verify', () => status.run(verify));
  on('eeprom-program', () => status.run(overwrite));
  on('eeprom-cancel', () => running?.abort());
  on('eeprom-download', () => dump && download(dump.name, dump.blob));
  byId('eeprom-file').addEventListener('change', () => void status.run(preview));
  addEventListener('beforeunload', (event) => running && event.preventDefault());
}
