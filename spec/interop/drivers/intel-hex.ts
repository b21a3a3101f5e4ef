const [DATA, SEGMENT] = [0, 2];

/** The words of a flash of `size` bytes that holds `hex`: one image in Intel HEX, or several in a row. */
export function flashOf(hex, size = 0x8000) {
  const flash = Buffer.alloc(size);
  let base = 0;
  for (const [, digits] of hex.matchAll(/:(\w+)/g)) {
    const record = Buffer.from(digits, 'hex');
    if (record[3] === SEGMENT) base = record.readUInt16BE(4) << 4;
    if (record[3] === DATA) record.copy(flash, base + record.readUInt16BE(1), 4, 4 + record[0]);
  }
  return new Uint16Array(flash.buffer, flash.byteOffset, flash.length / 2);
}
