/** Error against time on logarithmic axes, as a small SVG file. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { duration } from './table.js';

export interface Curve {
  readonly name: string;
  readonly points: readonly { readonly ms: number; readonly error: number }[];
}

const [LEFT, RIGHT, TOP, BOTTOM] = [64, 520, 36, 270];
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7'];
/** Smaller errors are drawn here: the known optima are no more accurate. */
const FLOOR = 1e-10;

/** Whole decades around `values`, laid out from pixel `from` to pixel `to`. */
function axis(values: number[], from: number, to: number): { at(value: number): number; ticks: number[] } {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const span = Math.floor(Math.log10(Math.max(...values))) + 1 - low;
  return {
    at: (value) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / span),
    ticks: Array.from({ length: span + 1 }, (_, k) => 10 ** (low + k)),
  };
}

const text = (x: number, y: number, content: string, more = ''): string =>
  `<text x="${x}" y="${y}" ${more}>${content}</text>`;

/** Writes docs/plots/`name`.svg, with a dashed line at `accuracy`. */
export function writePlot(name: string, title: string, accuracy: number, curves: readonly Curve[]): void {
  const all = curves.flatMap(({ points }) => points);
  const x = axis(
    all.map(({ ms }) => ms),
    LEFT,
    RIGHT,
  );
  const y = axis([accuracy, ...all.map(({ error }) => Math.max(error, FLOOR))], BOTTOM, TOP);
  const grid = [
    ...x.ticks.map((ms) => `M${x.at(ms)} ${TOP}V${BOTTOM}`),
    ...y.ticks.map((error) => `M${LEFT} ${y.at(error)}H${RIGHT}`),
  ];
  const drawn = curves.flatMap(({ name, points }, k) => {
    const pixels = points.map(({ ms, error }) => [x.at(ms), y.at(Math.max(error, FLOOR))]);
    return [
      `<g fill="${COLOURS[k]}"><polyline points="${pixels.join(' ')}" fill="none" stroke="${COLOURS[k]}"/>`,
      ...pixels.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3.5"/>`),
      `${text(RIGHT + 14, TOP + 12 + 20 * k, points.length ? name : `${name}: no answer`, 'font-weight="bold"')}</g>`,
    ];
  });
  const lines = [
    '<svg xmlns="http://www.w3.org/2000/svg" width="680" height="314" font-family="sans-serif" font-size="12">',
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(LEFT, 22, title, 'font-size="14"'),
    `<path d="${grid.join('')}" stroke="#e4e4e4"/>`,
    `<path d="M${LEFT} ${y.at(accuracy)}H${RIGHT}" stroke="#444" stroke-dasharray="5 4"/>`,
    ...x.ticks.map((ms) => text(x.at(ms), BOTTOM + 18, duration(ms).replace(/\.0+/, ''), 'text-anchor="middle"')),
    ...y.ticks.map((error) => text(LEFT - 6, y.at(error) + 4, error.toExponential(0), 'text-anchor="end"')),
    text((LEFT + RIGHT) / 2, BOTTOM + 36, 'time, set-up included', 'text-anchor="middle"'),
    text(-(TOP + BOTTOM) / 2, 16, 'relative error', 'text-anchor="middle" transform="rotate(-90)"'),
    ...drawn,
    '</svg>\n',
  ];
  const folder = new URL('../../docs/plots/', import.meta.url);
  mkdirSync(folder, { recursive: true });
  writeFileSync(new URL(`${name}.svg`, folder), lines.join('\n'));
}
