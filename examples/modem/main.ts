// npx tsx examples/modem/main.ts PATH [COMMAND...]: sends AT commands to a serial device that echoes them.
import { SerialPort } from 'serialport';
import { Modem } from './modem.js';

const [path, ...commands] = process.argv.slice(2);
if (!path) throw new Error('Name the port, such as /dev/ttyUSB0 or COM3');

// In a page: const port = await navigator.serial.requestPort(); await port.open({ baudRate: 115_200 });
const modem = new Modem(new SerialPort({ path, baudRate: 115_200 }));
try {
  for (const command of commands.length > 0 ? commands : ['ATI', 'AT+CSQ']) {
    console.log(`${command} -> ${(await modem.ask(command)).join(' | ')}`);
  }
} catch (error) {
  console.error(String(error));
  process.exitCode = 1;
}
await modem.close().catch(() => (process.exitCode = 1));
