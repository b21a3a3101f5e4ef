// The options that a dongle needs and a kernel's bus does not. They are long, so that none clashes with i2c-tools.
import { SETTING_FLAGS, type Adapter, type Settings } from './shared/adapters.js';
import { integer, UsageError, type Arguments } from './tools/arguments.js';
import type { HostOptions } from './tools/index.js';

export const ADAPTER_OPTIONS: HostOptions = {
  names: SETTING_FLAGS,
  help: `  --speed HZ          The clock, such as 400k (100k)
  --timeout MS        The longest wait without progress (1000)
  --baud RATE         firmata: the sketch's rate (57600)
  --channel A|B       ft2232h, which also serves the FT4232H: the port (A)
  --clock-stretching  ft232h, ft2232h: SCL is also wired to AD7`,
};

/** The flag of each setting that only some adapters have. */
const OWN_FLAGS = { baudRate: 'baud', channel: 'channel', clockStretching: 'clock-stretching' } as const;

/** How the adapters' errors name an option, and how a command line does. */
const ADVICE = {
  'raise timeout': 'raise --timeout',
  "sketch's baudRate is": "sketch's rate is that of --baud,",
  'pass clockStretching: true': 'add --clock-stretching',
};

/** An adapter's error, with its advice in terms of flags. */
export function withFlags(message: string): string {
  return Object.entries(ADVICE).reduce((text, [option, flag]) => text.replace(option, flag), message);
}

/** The settings that the flags give. One that the adapter would ignore is refused. */
export function settingsOf({ flags }: Pick<Arguments, 'flags'>, adapter: Adapter | undefined): Settings {
  for (const [setting, flag] of Object.entries(OWN_FLAGS)) {
    const applies = adapter?.options?.some((it) => it === setting);
    if (flags.has(flag) && !applies) throw new UsageError(`This adapter has no option --${flag}`);
  }
  const number = (flag: string, word = flags.get(flag)): number | undefined =>
    word === undefined ? undefined : integer(word, `--${flag}`, 1, 100_000_000, String);
  return {
    speed: number(
      'speed',
      flags
        .get('speed')
        ?.replace(/k(hz)?$/i, '000')
        .replace(/(M|[Mm][Hh]z)$/, '000000'),
    ),
    timeout: number('timeout'),
    baudRate: number('baud'),
    // The adapter checks it.
    channel: flags.get('channel')?.toUpperCase() as Settings['channel'],
    clockStretching: flags.has('clock-stretching'),
  };
}
