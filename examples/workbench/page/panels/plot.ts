import { I2C } from 'bytewell/i2c';
import type { Session } from '../bus/session.js';
import { addressText, counted, valueText } from '../text/format.js';
import { parseBytes, parseCount, parseDivisor } from '../text/parse.js';
import { createChart, type Sample } from '../widgets/chart.js';
import { button, byId, download, element, field, menu, on } from '../widgets/dom.js';
import { Status } from '../widgets/status.js';
import { targetIn } from './target-fields.js';

const FORMATS: Record<string, [length: number, decode: (view: DataView) => number]> = {
  uint8: [1, (view) => view.getUint8(0)],
  int8: [1, (view) => view.getInt8(0)],
  'uint16 big-endian': [2, (view) => view.getUint16(0)],
  'int16 big-endian': [2, (view) => view.getInt16(0)],
  'uint16 little-endian': [2, (view) => view.getUint16(0, true)],
  'int16 little-endian': [2, (view) => view.getInt16(0, true)],
};

const SAMPLES_SHOWN = 300;
const SAMPLES_KEPT = 100_000;

/** The live plot of a polled register. */
export function setUpPlot(session: Session): void {
  // Its one button stays in use while it runs, as Stop.
  const status = new Status('plot-status', null);
  const format = menu('plot-format', FORMATS, 'int16 big-endian');
  let samples: Sample[] = [];
  let running: AbortController | undefined;
  const redraw = createChart('chart', () => samples.slice(-SAMPLES_SHOWN));

  function add(sample: Sample): void {
    if (samples.push(sample) > SAMPLES_KEPT) samples.shift();
    const values = samples.slice(-SAMPLES_SHOWN).map(({ value }) => value);
    const [now, min, max] = [sample.value, Math.min(...values), Math.max(...values)].map(valueText);
    byId('plot-readout').replaceChildren(`${min} to ${max}, now `, element('strong', '', now));
    byId('chart').ariaLabel = `Values from ${min} to ${max}, now ${now}`;
    button('plot-save').disabled = false;
    redraw();
  }

  function setRunning(controller: AbortController | undefined): void {
    running = controller;
    byId('plot-toggle').textContent = running ? 'Stop' : 'Start';
  }

  async function poll(): Promise<string> {
    const target = targetIn('plot');
    const command = field('plot-register', parseBytes);
    const divisor = field('plot-divisor', parseDivisor);
    const interval = field('plot-interval', (text) => parseCount(text, 0, 3_600_000));
    const [length, decode] = format();
    const source = new I2C(session.bus, target.address, target.tenBit ? I2C.MODE_10BIT : I2C.MODE_7BIT);
    const [stopper, start] = [new AbortController(), performance.now()];
    const write = (bytes: Uint8Array): void =>
      add({
        seconds: (performance.now() - start) / 1000,
        value: decode(new DataView(bytes.buffer, bytes.byteOffset)) / divisor,
      });
    samples = [];
    byId('plot-readout').replaceChildren();
    redraw();
    setRunning(stopper);
    status.say(`Polling ${addressText(target)}…`);
    try {
      await source.poll({ command, length, interval, signal: stopper.signal }).pipeTo(new WritableStream({ write }));
    } catch (error) {
      if (!stopper.signal.aborted) throw error;
    } finally {
      setRunning(undefined);
    }
    return `Stopped, with ${counted(samples.length, 'sample')}.`;
  }

  on('plot-form', () => (running ? running.abort() : status.run(poll)));
  on('plot-save', () => {
    download(
      'samples.csv',
      `seconds,value\n${samples.map(({ seconds, value }) => `${seconds.toFixed(3)},${value}\n`).join('')}`,
    );
  });
  session.onChange(() => running?.abort());
}
