import { expect, it } from 'vitest';
import { scratchFolder } from '../../support/run.js';
import { runHost } from '../web-serial.js';

const folder = scratchFolder();

it("holds a conversation on a pty through Chromium's own Web Serial, until it is unplugged", ({ skip }) => {
  expect(runHost(new URL('modem-host.ts', import.meta.url), folder, skip)).toEqual({
    answers: [['Modem', 'Revision 2'], 'AT+WHAT: ERROR'],
    replies: ['\r\n+CSQ: 21,0\r\n\r\nOK\r\nAT+CSQ\r'],
    lost: ['IOException', 'IOException'],
  });
});
