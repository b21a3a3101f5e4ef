import type { BusFault, InjectedFault, LinkFault, SimulatedDongle } from 'bytewell/i2c/testing';
import type { Session } from '../bus/session.js';
import { byId, menu, on } from '../widgets/dom.js';
import type { Status } from '../widgets/status.js';

const FAULTS: Record<string, [fault: BusFault | LinkFault, effect: string] | 'unplug'> = {
  'Address NACK': [{ kind: 'address-nack' }, 'The next address will be refused.'],
  'Data NACK': [{ kind: 'data-nack' }, 'The next byte written will be refused.'],
  'SDA held low': [{ kind: 'sda-low' }, 'SDA is held low until you clear the faults.'],
  'SCL held low': [{ kind: 'scl-low' }, 'SCL is held low until you clear the faults.'],
  'Lost reply': [{ kind: 'lost-reply' }, "The dongle's next reply will be lost."],
  Unplug: 'unplug',
};

/** The controls that break a simulated dongle on purpose. Gives the way to say which dongle that is, if any. */
export function setUpFaults(session: Session, status: Status): (dongle: SimulatedDongle | undefined) => void {
  const chosen = menu('fault', FAULTS);
  let current: SimulatedDongle | undefined;
  /** The fault that the notice announces, if it strikes once and is then over. */
  let awaited: InjectedFault | undefined;

  on('faults', () => {
    const choice = chosen();
    if (choice === 'unplug') {
      current?.unplug();
      return session.end('lost');
    }
    const [fault, effect] = choice;
    const injected = current?.inject(fault);
    awaited = fault.kind.endsWith('-low') ? undefined : injected;
    status.say(effect);
  });
  session.onActivity(() => {
    if (!awaited?.fired) return;
    awaited = undefined;
    status.say('The fault has struck, and is over.');
  });
  on('clear-faults', () => {
    current?.clearFaults();
    status.say('The simulated bus is sound again.');
  });

  return (dongle) => {
    [current, awaited] = [dongle, undefined];
    byId('faults').hidden = !dongle;
  };
}
