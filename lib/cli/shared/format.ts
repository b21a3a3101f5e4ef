/** Hexadecimal digits, in capitals. */
export function digits(value: number, width = 2): string {
  return value.toString(16).toUpperCase().padStart(width, '0');
}

/** A number as data sheets write it: `0x4A`. */
export function hex(value: number, width = 2): string {
  return `0x${digits(value, width)}`;
}

/** An address. One of ten bits has three digits. */
export function addressText({ address, tenBit }: { address: number; tenBit?: boolean | undefined }): string {
  return hex(address, tenBit ? 3 : 2);
}

/** Bytes with spaces between them, of which only the first `limit` are shown. */
export function bytesText(bytes: Uint8Array, limit = Infinity): string {
  const shown = Array.from(bytes.subarray(0, limit), (byte) => digits(byte)).join(' ');
  return bytes.length > limit ? `${shown} … (${bytes.length})` : shown;
}

/** `1 byte`, `4,096 bytes`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** `400 kHz`, `1 MHz`. */
export function speedText(hz: number): string {
  return hz >= 1e6 ? `${hz / 1e6} MHz` : `${hz / 1e3} kHz`;
}

/** A measurement to at most six significant digits. */
export function valueText(value: number): string {
  return String(Number(value.toPrecision(6)));
}

/** What a user typed, cut short, and with nothing in it that a terminal would act on. */
export function quote(text: string): string {
  return `“${printable(text.length > 24 ? `${text.slice(0, 24)}…` : text)}”`;
}

/** Text from a user or a device, on one line and without control characters. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

/** What was thrown, as a sentence. */
export function errorText(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /[.?]$/.test(message) ? message : `${message}.`;
}
