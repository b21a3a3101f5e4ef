import { createInterface } from 'node:readline';

const ANSWERS = { ATI: 'Modem\r\nRevision 2\r\n\r\nOK', 'AT+CSQ': '+CSQ: 21,0\r\n\r\nOK' };

/** Has the process behind a pty answer AT commands, with noise before its first echo. */
export function answerAsModem({ stdin, stdout }) {
  let noise = '\x9c\xe0boot\r\n';
  createInterface({ input: stdout }).on('line', (command) => {
    stdin.write(`${noise}${command}\r\r\n${ANSWERS[command] ?? 'ERROR'}\r\n`, 'latin1');
    noise = '';
  });
}
