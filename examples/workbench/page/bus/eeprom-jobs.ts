import type { EEPROM } from 'bytewell/i2c';
import { counted, hex } from '../text/format.js';

/** How a long job is stopped and followed. */
export interface Progress {
  signal: AbortSignal;
  onProgress: (bytesDone: number) => void;
}

/** Bytes that belong at an offset of a chip. */
export interface Image {
  name: string;
  offset: number;
  bytes: Uint8Array;
}

const READ_STEP = 256;
/** The first line of an Intel HEX or Motorola S-record file. */
const RECORD = /^\s*(:[\da-f]{10,}|S\d[\da-f]{8,})\s*$/im;

/** Reads a file that is to go at `offset` of a chip of `size` bytes. One that does not fit is refused unread. */
export async function loadImage(file: File | undefined, offset: number, size: number): Promise<Image> {
  if (!file) throw new Error('Choose a binary file first.');
  if (!file.size) throw new Error(`${file.name} is empty; choose another file.`);
  if (await isRecordFile(file)) {
    throw new Error(`${file.name} is a text file of hex records. Make it binary first, as with “objcopy -O binary”.`);
  }
  if (offset + file.size > size) {
    const room = `${counted(size - offset, 'byte')} from offset ${hex(offset)}`;
    throw new Error(`${file.name} has ${counted(file.size, 'byte')}, and this model has room for ${room}.`);
  }
  return { name: file.name, offset, bytes: new Uint8Array(await file.arrayBuffer()) };
}

async function isRecordFile(file: File): Promise<boolean> {
  const head = await file
    .slice(0, 1024)
    .arrayBuffer()
    .catch((cause: unknown) => {
      throw new Error(`${file.name} has changed or moved since it was chosen; choose it again.`, { cause });
    });
  const texts = ['utf-8', 'utf-16le'].map((charset) => new TextDecoder(charset).decode(head));
  return texts.some((text) => RECORD.exec(text)?.index === 0);
}

/** Writes an image a page at a time, so that it can stop between two. */
export async function program(
  eeprom: EEPROM,
  { offset, bytes }: Image,
  { signal, onProgress }: Progress,
): Promise<void> {
  for (let done = 0; done < bytes.length; onProgress(done)) {
    signal.throwIfAborted();
    const page = bytes.subarray(done, done + eeprom.pageSize - ((offset + done) % eeprom.pageSize));
    await eeprom.write(offset + done, page);
    done += page.length;
  }
}

/** Reads the part of the chip where an image belongs. */
export async function readBack(
  eeprom: EEPROM,
  { offset, bytes }: Image,
  { signal, onProgress }: Progress,
): Promise<Uint8Array> {
  const stored = new Uint8Array(bytes.length);
  for (let done = 0; done < stored.length; onProgress(done)) {
    const part = await eeprom.read(offset + done, Math.min(READ_STEP, stored.length - done), { signal });
    stored.set(part, done);
    done += part.length;
  }
  return stored;
}
