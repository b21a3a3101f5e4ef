/** The content of a chosen file, or its first `length` bytes. */
export async function readFile(file: File, length?: number): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.slice(0, length).arrayBuffer());
  } catch (cause) {
    throw new Error(`${file.name} has changed or moved since it was chosen; choose it again.`, { cause });
  }
}

/**
 * A file whose meaning is all in ASCII, as text with `\n` for line ends. Notepad and PowerShell may have saved it in
 * UTF-16, and an old tool may have ended it with Ctrl-Z.
 */
export function textOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const bigEndian = first === 0 || (first === 0xfe && second === 0xff);
  const littleEndian = second === 0 || (first === 0xff && second === 0xfe);
  const text = new TextDecoder(bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8').decode(bytes);
  return text.replace(/\r\n?/g, '\n').replaceAll('\x1a', '');
}
