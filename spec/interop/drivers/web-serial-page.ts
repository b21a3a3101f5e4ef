import { EEPROM, I2CDriver } from 'bytewell/i2c';

/** Runs in the page. `loseReply` has the simulator drop its next reply. */
export async function exercise(image, loseReply) {
  const [port] = await navigator.serial.getPorts();
  let bus = await I2CDriver.open(port, { speed: 400_000, timeout: 20_000 });
  const found = await bus.scan();
  const eeprom = new EEPROM(bus, 0x50, '24C32');
  await new Blob([Uint8Array.from(image)]).stream().pipeTo(eeprom.writable);
  const readBack = [...(await new Response(eeprom.readable).bytes())];
  const absent = await bus.transfer({ address: 0x21, read: 1 }).catch((error) => error.kind);
  await bus.close();
  const closed = port.readable === null;

  bus = await I2CDriver.open(port, { speed: 400_000, timeout: 5000 });
  await loseReply();
  const lost = await bus.transfer({ address: 0x50, read: 1 }).catch((error) => error.kind);
  const afterwards = [...(await bus.transfer({ address: 0x50, write: [0, 0], read: 4 }))];
  await bus.close();
  return { real: port instanceof SerialPort, found, readBack, absent, closed, lost, afterwards };
}
