import { SocketTimeoutException } from 'bytewell';
import { describe, expect, it } from 'vitest';
import { Modem } from '../../examples/modem/modem.js';
import { hasSocat, serialPair, startPty } from '../support/connections.js';
import { answerAsModem } from '../support/modem.js';
import { runScript } from '../support/run.js';

describe.skipIf(!hasSocat)('on a pty', () => {
  it('prints the answers of a device that starts with noise, and stops at an error', async () => {
    const { path, device } = await startPty();
    answerAsModem(device);
    expect(await runScript('examples/modem/main.ts', path, 'ATI', 'AT+CSQ', 'AT+WHAT')).toEqual({
      code: 1,
      stdout: 'ATI -> Modem | Revision 2\nAT+CSQ -> +CSQ: 21,0\n',
      stderr: 'Error: AT+WHAT: ERROR\n',
    });
  });

  it('does not take the late answer to one command for that to the next', async () => {
    const { port, device } = await serialPair();
    const modem = new Modem(port, 1000);
    await expect(modem.ask('ATI')).rejects.toThrow(SocketTimeoutException);
    answerAsModem(device);
    expect(await modem.ask('AT+CSQ')).toEqual(['+CSQ: 21,0']);
    await modem.close();
    expect(port.isOpen).toBe(false);
  });
});
