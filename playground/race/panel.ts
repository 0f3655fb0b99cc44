import uPlot from 'uplot';
import { control, element, find, readSlider, rounded, row } from '../page/dom.js';
import { axis, colour, plotIn } from '../page/plot.js';
import { Remote } from '../remote/remote.js';
import { ENTRANTS, NAMES } from './entrants.js';
import type { Kind } from './problems.js';
import type { Course, Sample } from './worker.js';

/** Residuals outside these are drawn at them. */
const [FLOOR, CEILING] = [1e-8, 10];

function plotResiduals(box: HTMLElement): uPlot {
  const decades = (format: (tick: number) => string): uPlot.Axis => ({
    splits: (_, __, least, most) =>
      Array.from({ length: 20 }, (_, k) => 10 ** (k - 10)).filter((tick) => tick >= least && tick <= most),
    filter: (_, ticks) => ticks,
    values: (_, ticks) => ticks.map(format),
  });
  return plotIn(box, 235, {
    legend: { show: false },
    cursor: { show: false },
    padding: [8, 24, 4, 0],
    scales: { x: { time: false, distr: 3 }, y: { distr: 3, range: [FLOOR, CEILING] } },
    axes: [
      axis({ ...decades((tick) => rounded(tick)), size: 26 }),
      axis({ ...decades((tick) => tick.toExponential(0)), size: 44 }),
    ],
    series: [
      {},
      // Greedy often runs along cyclic, and would hide it.
      ...NAMES.map((name) => ({
        stroke: colour(ENTRANTS[name]),
        width: 2,
        dash: name === 'greedy' ? [6, 5] : undefined,
        // The default often needs a single iteration, which makes no line.
        points: { show: name === 'auto', size: 7, fill: colour(ENTRANTS[name]) },
      })),
    ],
  });
}

function lineOf(curve: Sample[], k: number): HTMLElement {
  const { status, iterations, milliseconds } = curve[curve.length - 1];
  const key = element('span', { className: 'key' });
  key.style.background = `var(--${ENTRANTS[NAMES[k]]})`;
  return row(element('span', {}, key, NAMES[k]), status, String(iterations), milliseconds.toFixed(1));
}

export function startRace(panel: HTMLElement): void {
  const plot = plotResiduals(find(panel, '.plot'));
  let curves: Sample[][] = [];
  let seed = 1;

  const show = (latest = curves): void => {
    curves = latest;
    if (!curves.length) return;
    const against = control(panel, 'against').value as 'iterations' | 'milliseconds';
    const tables = curves.map((curve): uPlot.AlignedData => {
      // A coarse clock may not have ticked yet, and the axis has no zero.
      const drawn = curve.filter((sample) => sample[against] > 0);
      return [
        drawn.map((sample) => sample[against]),
        drawn.map(({ residual }) => Math.min(Math.max(residual, FLOOR), CEILING)),
      ];
    });
    plot.setData(uPlot.join(tables));
    find(panel, 'tbody').replaceChildren(...curves.map(lineOf));
    const solved = curves.filter((curve) => curve.at(-1)?.status === 'solved');
    find(panel, '.status').textContent = `${solved.length} of ${curves.length} solved to 1e-6`;
  };

  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const remote = new Remote<Course, undefined, Sample[][]>(worker, panel, show);
  const run = (): void =>
    remote.run(undefined, { kind: control(panel, 'problem').value as Kind, seed, count: readSlider(panel, 'count') });

  control(panel, 'against').oninput = () => show();
  for (const name of ['problem', 'count']) control(panel, name).oninput = run;
  control(panel, 'again').onclick = () => {
    seed++;
    run();
  };
  run();
}
