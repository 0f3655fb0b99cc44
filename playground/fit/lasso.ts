/** A lasso of one column on others. Columns are standardised, so that the penalty treats them alike. */
import { createSolver, dense, huber, l1, squaredL2 } from 'saddleform';
import { listRows, quote } from '../csv/layout.js';
import type { Column, Table } from '../csv/table.js';
import { CsvError } from '../csv/text.js';
import { type Effort, inSlices } from '../remote/slices.js';

export interface Selection {
  readonly target: string;
  readonly excluded: readonly string[];
  /** Huber's loss in place of squares, which outliers pull on less. */
  readonly robust: boolean;
}

export interface Fit {
  /** `value` is in the file's units, and `effect` in standard deviations. */
  readonly coefficients: readonly { name: string; value: number; effect: number }[];
  readonly intercept: number;
  readonly rows: number;
  readonly rSquared: number;
  /** The actual and the fitted values of some rows, in order of the former. */
  readonly points: [number[], number[]];
  readonly effort: Effort;
}

const MAX_POINTS = 1500;
/** Iterations between updates. */
const SLICE = 25;
const MAX_ITERATIONS = 20_000;
/** In standard deviations of the target. */
const HUBER_THRESHOLD = 0.25;

const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

function standardise({ name, values }: Column, kept: readonly number[]) {
  const raw = Float64Array.from(kept, (row) => values[row]);
  const mean = total(raw) / raw.length;
  const varies = raw.some((value) => value !== raw[0]);
  const spread = varies ? raw.reduce((norm, value) => Math.hypot(norm, value - mean), 0) / Math.sqrt(raw.length) : 0;
  return { name, raw, mean, spread, scores: raw.map((value) => (value - mean) / spread) };
}

function prepare({ columns, rows }: Table, { target, excluded }: Selection, notes: string[]) {
  const used = columns.filter(({ name }) => name === target || !excluded.includes(name));
  const complete = rows.map((_, row) => used.every(({ values }) => !Number.isNaN(values[row])));
  const kept = complete.flatMap((whole, row) => (whole ? row : []));
  if (kept.length < 3) throw new CsvError(`A fit needs 3 rows with no missing cell, and there are ${kept.length}.`);
  if (kept.length < rows.length)
    notes.push(`Skipped ${listRows(rows.filter((_, row) => !complete[row]))} with missing cells.`);
  const features = used.map((column) => standardise(column, kept));
  const [response] = features.splice(
    used.findIndex(({ name }) => name === target),
    1,
  );
  if (!response.spread) throw new CsvError(`${quote(target)} is the same in every row. Choose another target.`);
  for (const { name, spread } of features) if (!spread) notes.push(`Skipped ${quote(name)}: the same in every row.`);
  return { response, features: features.filter(({ spread }) => spread) };
}

export function createLasso(table: Table, selection: Selection) {
  const notes: string[] = [];
  const { response, features } = prepare(table, selection, notes);
  const [rows, count] = [response.raw.length, features.length];
  if (!count) throw new CsvError('A fit needs a column of numbers besides the target.');
  const values = new Float64Array(rows * count).map((_, k) => features[k % count].scores[Math.floor(k / count)]);
  const of = {
    w: dense({ shape: [rows, count], values }),
    c: dense({ shape: [rows, 1], values: Array(rows).fill(1) }),
  };
  const solver = createSolver({
    variables: { w: count, c: 1 },
    terms: [
      { fn: selection.robust ? huber({ threshold: HUBER_THRESHOLD }) : squaredL2(), of, minus: response.scores },
      { fn: l1(), of: 'w' },
    ],
  });
  const stride = Math.ceil(rows / MAX_POINTS);
  const plotted = [...response.raw.keys()].filter((row) => row % stride === 0);
  plotted.sort((a, b) => response.raw[a] - response.raw[b]);

  /** A `penalty` of 1 is enough to make every coefficient zero. */
  function* fit(penalty: number): Generator<Fit> {
    const weight = penalty * rows * (selection.robust ? HUBER_THRESHOLD : 1);
    solver.update({ terms: { 1: { fn: l1({ weight }) } } });
    for (const [[{ x }], effort] of inSlices([solver], SLICE, MAX_ITERATIONS)) {
      const fitted = response.raw.map((_, row) =>
        features.reduce((sum, { scores }, j) => sum + x.w[j] * scores[row], x.c[0]),
      );
      const slopes = x.w.map((effect, j) => (effect * response.spread) / features[j].spread);
      const inUnits = (score: number): number => response.mean + response.spread * score;
      yield {
        coefficients: features.map(({ name }, j) => ({ name, value: slopes[j], effect: x.w[j] })),
        intercept: inUnits(x.c[0]) - total(slopes.map((slope, j) => slope * features[j].mean)),
        rows,
        rSquared: 1 - total(fitted.map((score, row) => (score - response.scores[row]) ** 2)) / rows,
        points: [plotted.map((row) => response.raw[row]), plotted.map((row) => inUnits(fitted[row]))],
        effort,
      };
    }
  }
  return { notes, fit, dispose: () => solver.dispose() };
}
