import { valueText } from '../../../cli/shared/format.js';
import { batched, byId } from './dom.js';

/** A value, and when it was read. */
export interface Sample {
  seconds: number;
  value: number;
  /** Reads failed between the sample before and this one. */
  afterGap: boolean;
}

const MARGIN = { top: 14, right: 16, bottom: 24 };
const LABEL_CHARACTER_WIDTH = 7;

function shape(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** About `count` round numbers, from at or below `min` to at or above `max`. */
function ticks(min: number, max: number, count: number): number[] {
  if (min === max) return ticks(min - (Math.abs(min) / 10 || 1), max + (Math.abs(max) / 10 || 1), count);
  const rough = (max - min) / count;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((multiple) => multiple * unit >= rough) ?? 10);
  const first = Math.floor(min / step);
  return Array.from({ length: Math.ceil(max / step) - first + 1 }, (_, index) => (first + index) * step);
}

function plot(samples: readonly Sample[], width: number, height: number): SVGElement[] {
  const values = samples.map(({ value }) => value);
  const levels = ticks(Math.min(...values), Math.max(...values), 4);
  const [low, high] = [levels[0], levels[levels.length - 1]];
  const [first, last] = [samples[0], samples[samples.length - 1]];
  const [from, to] = [first.seconds, Math.max(last.seconds, first.seconds + 1)];
  const left = 16 + LABEL_CHARACTER_WIDTH * Math.max(...levels.map((level) => valueText(level).length));
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = (seconds: number): number => left + ((seconds - from) / (to - from)) * (right - left);
  const y = (value: number): number => bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top);
  return [
    ...levels.flatMap((level) => [
      shape('line', { x1: left, x2: right, y1: y(level), y2: y(level) }),
      shape('text', { x: left - 8, y: y(level) + 4, 'text-anchor': 'end' }, valueText(level)),
    ]),
    ...ticks(from, to, width / 60)
      .filter((seconds) => seconds >= from && seconds <= to)
      .map((seconds) =>
        shape('text', { x: x(seconds), y: height - 7, 'text-anchor': 'middle' }, `${valueText(seconds)} s`),
      ),
    shape('path', {
      d: samples.map((it, index) => `${it.afterGap || !index ? 'M' : 'L'}${x(it.seconds)},${y(it.value)}h0`).join(''),
    }),
    shape('circle', { cx: x(last.seconds), cy: y(last.value), r: 3.5 }),
  ];
}

/** Keeps a line chart of `samples()` in the element, and gives the way to say that they have changed. */
export function createChart(id: string, samples: () => readonly Sample[]): () => void {
  const frame = byId(id);
  const redraw = batched(() => {
    const shown = samples();
    frame.replaceChildren(
      shape('svg', {}, ...(shown.length ? plot(shown, frame.clientWidth, frame.clientHeight) : [])),
    );
  });
  new ResizeObserver(redraw).observe(frame);
  return redraw;
}
