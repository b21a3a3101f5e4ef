import { checkOptions } from '../../../../core/checks.js';
import type { SimulatedUSBDevice } from '../../devices/usb-device.js';
import { checkChoice } from '../../support.js';
import type { SimulatedTargets } from '../../wire/wire.js';
import { Chip, type SimulatedFT232HOptions } from './chip.js';
import { MODELS } from './models.js';

export type { SimulatedFT232HOptions };

/** The options of {@link simulateFT2232H}. */
export interface SimulatedFT2232HOptions extends SimulatedFT232HOptions {
  /** The chip: an `FT2232H` by default. The older `FT2232D` has the same USB ID, and cannot do I2C. */
  model?: 'FT2232H' | 'FT4232H' | 'FT4232HA' | 'FT2232D' | undefined;
  /** The channel that the targets and `wire` belong to; `A` by default. */
  channel?: 'A' | 'B' | undefined;
  /** The targets on the other of those two channels; none by default. */
  otherChannel?: SimulatedTargets | undefined;
  /** Whether a diode keeps AD0 from driving SCL high; by default there is one if `clockFeedback` is set. */
  diode?: boolean | undefined;
}

/**
 * Simulates an FTDI FT232H wired for I2C, as a WebUSB device: AD0 is SCL, and AD1 and AD2 are SDA. It runs MPSSE
 * commands pin by pin, so the targets see only what the host's waveform really says.
 *
 * @example
 * const bus = await FT232H.open(simulateFT232H([new SimulatedEEPROM(0x50, '24C256')]));
 */
export function simulateFT232H(targets?: SimulatedTargets, options?: SimulatedFT232HOptions): SimulatedUSBDevice {
  return new Chip(targets, options, { model: MODELS.FT232H, wired: 0, diode: false });
}

/**
 * Simulates an FTDI FT2232H or FT4232H, wired as for {@link simulateFT232H}. Its outputs are not open-drain, and
 * `misuse` notes each line that it drives high against a target.
 *
 * @example
 * const device = simulateFT2232H([new SimulatedRegisters(0x20)], { channel: 'B' });
 * const bus = await FT2232H.open(device, { channel: 'B' });
 */
export function simulateFT2232H(targets?: SimulatedTargets, options?: SimulatedFT2232HOptions): SimulatedUSBDevice {
  const { model, channel, otherChannel, clockFeedback, diode = clockFeedback === true } = checkOptions(options);
  return new Chip(targets, options, {
    model: MODELS[checkChoice('model', model, ['FT2232H', 'FT4232H', 'FT4232HA', 'FT2232D'])],
    wired: checkChoice('channel', channel, ['A', 'B']) === 'A' ? 0 : 1,
    others: otherChannel,
    diode: checkChoice('diode', diode, [false, true]),
  });
}
