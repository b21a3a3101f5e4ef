import { Session } from './bus/session.js';
import { setUpOffline } from './offline.js';
import { setUpChannels } from './panels/channels.js';
import { setUpConnection } from './panels/connection.js';
import { setUpConsole } from './panels/console.js';
import { setUpEeprom } from './panels/eeprom.js';
import { setUpLog } from './panels/log.js';
import { setUpPins } from './panels/pins.js';
import { setUpPlot } from './panels/plot.js';
import { setUpRegisters } from './panels/registers.js';
import { setUpScan } from './panels/scan.js';
import { setUpSelfCheck } from './panels/self-check.js';
import { rememberFields } from './widgets/memory.js';

const session = new Session();

function enableControls(): void {
  for (const control of document.querySelectorAll<HTMLButtonElement>('[data-needs-bus]')) {
    control.disabled = !session.connected;
  }
}

const resume = setUpConnection(session);
const panels = [
  setUpScan,
  setUpChannels,
  setUpPlot,
  setUpRegisters,
  setUpEeprom,
  setUpConsole,
  setUpLog,
  setUpPins,
  setUpSelfCheck,
];
for (const setUp of panels) setUp(session);
session.onChange(enableControls);
enableControls();
rememberFields();
void resume();
void setUpOffline();
