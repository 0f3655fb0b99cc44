import type { Header } from '../csv/layout.js';
import type { Decimal } from '../csv/numbers.js';
import { control, element, find, onFile, readSlider, rounded, row, showEffort } from '../page/dom.js';
import { axis, colour, plotIn } from '../page/plot.js';
import { Remote } from '../remote/remote.js';
import type { Fit } from './lasso.js';
import { sampleCsv } from './sample.js';
import type { Outline, Settings, Sheet } from './worker.js';

const MAX_BYTES = 20e6;
const MAX_NOTES = 20;
const CHOICES = ['encoding', 'decimal', 'header'];

function plotFit(box: HTMLElement) {
  const values = (_: unknown, ticks: number[]): string[] =>
    ticks.map((tick) => tick.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 4 }));
  const points = { show: true, size: 4, width: 0, fill: colour('accent') };
  return plotIn(box, 250, {
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false } },
    axes: [axis({ label: 'actual', values, size: 26 }), axis({ label: 'fitted', values, size: 44 })],
    series: [{}, { paths: () => null, points }, { stroke: colour('soft'), points: { show: false } }],
  });
}

export function startFit(panel: HTMLElement): void {
  const plot = plotFit(find(panel, '.plot'));
  const excluded = new Set<string>();
  const lines = new Map<string, { value: HTMLElement; bar: HTMLElement }>();
  let bytes = sampleCsv();

  const showOutline = ({ names, target, notes }: Outline): void => {
    control(panel, 'target').replaceChildren(...names.map((name) => new Option(name, name, false, name === target)));
    const listed =
      notes.length > MAX_NOTES ? [...notes.slice(0, MAX_NOTES), `And ${notes.length - MAX_NOTES} more.`] : notes;
    find(panel, '.notes').replaceChildren(...listed.map((note) => element('li', {}, note)));
    find(panel, '.summary').textContent = find(panel, '.status').textContent = '';
    plot.setData([[], [], []]);
    lines.clear();
    const rows = names
      .filter((name) => name !== target)
      .map((name) => {
        const onchange = (): void => {
          if (!excluded.delete(name)) excluded.add(name);
          run();
        };
        const [value, bar] = [element('span', {}), element('span', { className: 'bar' })];
        lines.set(name, { value, bar });
        const box = element('input', { type: 'checkbox', checked: !excluded.has(name), onchange });
        return row(element('label', {}, box, name), bar, value);
      });
    find(panel, 'tbody').replaceChildren(...rows);
  };

  const showFit = ({ coefficients, intercept, rows, rSquared, points, effort }: Fit): void => {
    const largest = Math.max(1, ...coefficients.map(({ effect }) => Math.abs(effect)));
    for (const { name, value, effect } of coefficients) {
      lines.get(name)?.value.replaceChildren(rounded(value, 4));
      lines.get(name)?.bar.style.setProperty('--size', String(effect / largest));
    }
    find(panel, '.summary').textContent =
      `${rows} rows · intercept ${rounded(intercept, 4)} · R² ${rSquared.toFixed(3)}`;
    plot.setData([...points, points[0]]);
    showEffort(panel, effort);
  };

  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const remote = new Remote<Sheet, Settings, Outline | Fit>(worker, panel, (update) =>
    'names' in update ? showOutline(update) : showFit(update),
  );

  function run(sheet?: Sheet): void {
    const penalty = readSlider(panel, 'penalty', (position) => (position > -4 ? 10 ** position : 0));
    const robust = control(panel, 'loss').value === 'huber';
    remote.run({ target: control(panel, 'target').value, excluded: [...excluded], robust, penalty }, sheet);
  }

  const load = (): void => {
    const [encoding, decimal, header] = CHOICES.map((name) => control(panel, name).value || undefined);
    excluded.clear();
    showOutline({ names: [], target: '', notes: [] });
    run({ bytes, encoding, decimal: decimal as Decimal | undefined, header: header as Header | undefined });
  };

  for (const name of ['target', 'loss', 'penalty']) control(panel, name).oninput = () => run();
  for (const name of CHOICES) control(panel, name).oninput = load;
  onFile(panel, async (file) => {
    if (file.size > MAX_BYTES) return remote.settle(`${file.name} is over ${MAX_BYTES / 1e6} MB.`);
    try {
      bytes = new Uint8Array(await file.arrayBuffer());
    } catch {
      return remote.settle(`${file.name} could not be read.`);
    }
    find(panel, '.source').textContent = file.name;
    for (const name of CHOICES) control(panel, name).value = '';
    load();
  });
  load();
}
