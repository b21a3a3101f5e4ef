import { Session } from './bus/session.js';
import { setUpOffline } from './offline.js';
import { setUpConnection } from './panels/connection.js';
import { setUpEeprom } from './panels/eeprom.js';
import { setUpLog } from './panels/log.js';
import { setUpPlot } from './panels/plot.js';
import { setUpRegisters } from './panels/registers.js';
import { setUpScan } from './panels/scan.js';
import { setUpSelfCheck } from './panels/self-check.js';

const session = new Session();

function enableButtons(): void {
  for (const button of document.querySelectorAll<HTMLButtonElement>('[data-needs-bus]'))
    button.disabled = !session.connected;
}

for (const setUp of [setUpConnection, setUpScan, setUpPlot, setUpRegisters, setUpEeprom, setUpLog, setUpSelfCheck]) {
  setUp(session);
}
session.onChange(enableButtons);
enableButtons();
void setUpOffline();
