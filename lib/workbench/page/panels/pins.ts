import { MCP2221, MCP2221Pins } from 'bytewell/i2c';
import type { Session } from '../bus/session.js';
import { parseCount } from '../text/parse.js';
import { confirmOnce } from '../widgets/confirm.js';
import { actionButton, byId, element, field } from '../widgets/dom.js';
import { Status } from '../widgets/status.js';

const PINS = [0, 1, 2, 3];
const DAC_STEPS = 31;

/** The four pins of an MCP2221. The panel is there only with that adapter. */
export function setUpPins(session: Session): void {
  const status = new Status('pins-status');
  const states = PINS.map(() => element('output', ''));

  function row(pin: number): HTMLElement {
    const name = `GP${pin}`;

    function control(text: string, drives: boolean, act: (pins: MCP2221Pins) => Promise<string>): HTMLElement {
      const risk = 'This makes it an output. If something else drives it too, one of the two may be damaged.';
      const run = async (): Promise<string> => {
        const pins = new MCP2221Pins(session.connection.bus);
        const allowed = !drives || (await confirmOnce(session.agreed, name, `Drive ${name}?`, risk, 'Drive'));
        if (!allowed) return `${name} is as it was.`;
        states[pin].textContent = await act(pins);
        return `${name} ${states[pin].textContent}.`;
      };
      return element(
        'td',
        '',
        actionButton(text, `${text} ${name}`, () => status.run(run), 'quiet'),
      );
    }

    const drive = (text: string, level: boolean): HTMLElement =>
      control(text, true, (pins) => pins.write(pin, level).then(() => `drives ${text.toLowerCase()}`));
    const measure = async (pins: MCP2221Pins): Promise<string> => `measures ${await pins.readAnalog(pin)} of 1023`;
    const put = async (pins: MCP2221Pins): Promise<string> => {
      const value = field('pins-dac', (text) => parseCount(text, 0, DAC_STEPS));
      await pins.writeAnalog(pin, value);
      return `puts out ${value} of ${DAC_STEPS}`;
    };
    return element(
      'tr',
      '',
      element('th', '', name),
      control('Read', false, async (pins) => `reads ${(await pins.read(pin)) ? 'high' : 'low'}`),
      drive('Low', false),
      drive('High', true),
      pin >= 1 ? control('ADC', false, measure) : element('td', ''),
      pin >= 2 ? control('DAC', true, put) : element('td', ''),
      element('td', '', states[pin]),
    );
  }

  byId('pins-rows').append(...PINS.map(row));
  session.onChange(() => {
    byId('pins').hidden = !(session.connected && session.connection.bus instanceof MCP2221);
    for (const state of states) state.textContent = '';
    status.say('A pin keeps what it has until you press one of its buttons.');
  });
}
