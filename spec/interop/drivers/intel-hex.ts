export function flashOf(hex) {
  const flash = Buffer.alloc(0x8000);
  for (const [, digits] of hex.matchAll(/:(\w+)/g)) {
    const record = Buffer.from(digits, 'hex');
    if (record[3] === 0) record.copy(flash, record.readUInt16BE(1), 4, 4 + record[0]);
  }
  return new Uint16Array(flash.buffer, flash.byteOffset, flash.length / 2);
}
