import { h, svg } from './dom.js';
import { local } from './language.js';
import { m } from '../../words/message.js';

const HEIGHT = 190;
/** The padding and border of the card around the picture. */
const FRAME = 34;
const [LEFT, RIGHT, TOP, BOTTOM] = [64, 20, 14, 26];
const MOST_MARKS = 200;

export interface Point {
  label: string;
  now: number;
  /** Only if the last save changed it. */
  before?: number;
}

/** Keeps the lowest and highest point of each pixel, so that one typo among 50,000 rows still shows. */
function thin(values: readonly number[], width: number): number[] {
  const size = Math.ceil(values.length / width);
  const kept: number[] = [];
  for (let from = 0; from < values.length; from += size) {
    const slice = values.slice(from, from + size);
    const ends = [slice.indexOf(Math.min(...slice)), slice.indexOf(Math.max(...slice))].toSorted((a, b) => a - b);
    kept.push(...new Set(ends.map((i) => from + i)));
  }
  return kept;
}

/** Round numbers from at or below `low` to at or above `high`. */
function ticksFor(low: number, high: number): number[] {
  const rough = (high - low || Math.abs(high) || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(2, Math.ceil(high / step) - first + 1) }, (_, i) =>
    Number(((first + i) * step).toPrecision(12)),
  );
}

/** A column by row: as it is now, and as it was before the last save. */
export function plot(title: string, points: readonly Point[], cardWidth: number): HTMLElement {
  const width = Math.max(240, cardWidth - FRAME);
  const now = points.map((point) => point.now);
  const before = points.map((point) => point.before ?? point.now);
  const all = [...now, ...before];
  const ticks = ticksFor(
    all.reduce((a, b) => Math.min(a, b)),
    all.reduce((a, b) => Math.max(a, b)),
  );
  const x = (i: number): number =>
    LEFT + (points.length === 1 ? 0.5 : i / (points.length - 1)) * (width - LEFT - RIGHT);
  const y = (value: number): number =>
    HEIGHT - BOTTOM - ((value - ticks[0]!) / (ticks.at(-1)! - ticks[0]!)) * (HEIGHT - TOP - BOTTOM);
  const line = (values: number[], kind: string): SVGElement =>
    svg('polyline', {
      class: kind,
      points: thin(values, width)
        .map((i) => `${x(i).toFixed(1)},${y(values[i]!).toFixed(1)}`)
        .join(' '),
    });

  const changed = points.flatMap((point, i) => (point.before === undefined ? [] : i));
  const marked = points.length <= 60 ? points.map((_, i) => i) : changed.slice(0, MOST_MARKS);
  const labelled = new Set([0, 0.25, 0.5, 0.75, 1].map((share) => Math.round(share * (points.length - 1))));
  const picture = svg(
    'svg',
    { viewBox: `0 0 ${width} ${HEIGHT}`, role: 'img', 'aria-label': local(m('page.plotLabel', { title })) },
    ticks.map((tick) => [
      svg('line', { class: 'grid', x1: LEFT, x2: width - RIGHT, y1: y(tick), y2: y(tick) }),
      svg(
        'text',
        { x: LEFT - 8, y: y(tick) + 4, 'text-anchor': 'end' },
        tick.toLocaleString('en', {
          notation: Math.abs(tick) >= 1e7 ? 'compact' : 'standard',
          maximumFractionDigits: 6,
        }),
      ),
    ]),
    [...labelled].map((i) =>
      svg(
        'text',
        { x: x(i), y: HEIGHT - 6, 'text-anchor': i === points.length - 1 && i > 0 ? 'end' : 'middle' },
        points[i]!.label,
      ),
    ),
    changed.length > 0 && line(before, 'before'),
    line(now, 'now'),
    marked.map((i) => {
      const { label, before: old, now: value } = points[i]!;
      return svg(
        'circle',
        { class: old === undefined ? 'dot' : 'changed', cx: x(i), cy: y(value), r: old === undefined ? 3 : 5 },
        svg('title', {}, `${label}: ${old === undefined ? '' : `${old} → `}${value}`),
      );
    }),
  );
  const legend = h(
    'figcaption',
    {},
    h('strong', {}, title),
    h('span', { class: 'key now' }, local(m('page.now'))),
    changed.length > 0 && h('span', { class: 'key before' }, local(m('page.beforeLastSave'))),
  );
  return h('figure', { class: 'card plot' }, legend, picture);
}
