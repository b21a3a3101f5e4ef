import { I2C } from 'bytewell/i2c';
import { isKind } from '../../../cli/shared/hazards.js';
import { pointerTo } from '../bus/registers.js';
import type { Session } from '../bus/session.js';
import { addressText, counted, errorText, valueText } from '../../../cli/shared/format.js';
import { parseCount, parseDivisor } from '../text/parse.js';
import { createChart, type Sample } from '../widgets/chart.js';
import { button, byId, download, element, field, menu, on } from '../widgets/dom.js';
import { Status } from '../widgets/status.js';
import { mayRead, placeIn, setUpPlace } from './place-fields.js';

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
  setUpPlace('plot');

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
    const place = placeIn('plot');
    const divisor = field('plot-divisor', parseDivisor);
    const interval = field('plot-interval', (text) => parseCount(text, 0, 3_600_000));
    const [length, decode] = format();
    const source = new I2C(session.bus, place.address, place.tenBit ? I2C.MODE_10BIT : I2C.MODE_7BIT);
    if (!(await mayRead(session, place))) return 'Nothing was read.';
    const [stopper, start] = [new AbortController(), performance.now()];
    let [failures, afterGap] = [0, false];
    const failed = (): string => (failures ? ` ${counted(failures, 'read')} failed.` : '');
    const sayPolling = (): void => status.say(`Polling ${addressText(place)}…${failed()}`);

    function write(bytes: Uint8Array): void {
      const value = decode(new DataView(bytes.buffer, bytes.byteOffset)) / divisor;
      add({ seconds: (performance.now() - start) / 1000, value, afterGap });
      if (afterGap) sayPolling();
      afterGap = false;
    }

    function onError(error: unknown): void {
      if (isKind(error, 'unsupported')) throw error;
      [failures, afterGap] = [failures + 1, true];
      status.say(`Still trying.${failed()} ${errorText(error)}`, true);
    }

    samples = [];
    byId('plot-readout').replaceChildren();
    redraw();
    setRunning(stopper);
    sayPolling();
    try {
      const options = { command: pointerTo(place), length, interval, signal: stopper.signal, onError };
      await source.poll(options).pipeTo(new WritableStream({ write }));
    } catch (error) {
      if (!stopper.signal.aborted) throw error;
    } finally {
      setRunning(undefined);
    }
    return `Stopped, with ${counted(samples.length, 'sample')}.${failed()}`;
  }

  on('plot-form', () => (running ? running.abort() : status.run(poll)));
  on('plot-save', () => {
    download(
      'samples.csv',
      `seconds,value\n${samples.map(({ seconds, value }) => `${seconds.toFixed(3)},${value}\n`).join('')}`,
    );
  });
  session.onRoute(() => running?.abort());
}
