/** What stating a problem by expressions costs. */
import { l1, minimize, sparse, squaredL2 } from 'saddleform';
import { type Model, model, multiply, total } from 'saddleform/model';
import { seeded } from './common/data.js';
import { flags } from './common/flags.js';
import { duration, printTable } from './common/table.js';
import { steady, timed } from './common/time.js';

const { normal, uniform } = seeded(5);
const list = <T>(length: number, make: (k: number) => T): T[] => Array.from({ length }, (_, k) => make(k));

console.log('## Expressions\n');

const side = flags.small ? 50 : 708;
const cost = list(side, () => list(side, uniform));
const count = 2 * side * side;
const triplets = {
  shape: [count / 4, count / 4],
  rows: Int32Array.from({ length: count }, (_, k) => k >> 2),
  cols: Int32Array.from({ length: count }, () => (uniform() * count) / 4),
  values: Float64Array.from({ length: count }, normal),
};
const BUILDS: Record<string, [nonzeros: number, (m: Model) => void]> = {
  'transport, by sums along axes': [
    count,
    (m) => {
      const ship = m.variable({ shape: [side, side], lower: 0 });
      m.require('supply', ship.sum({ axis: 1 }).atMost(1));
      m.require('demand', ship.sum({ axis: 0 }).atLeast(1));
      m.minimize(ship.dot(cost));
    },
  ],
  'a sparse matrix times a variable': [
    count,
    (m) => {
      const x = m.variable({ shape: count / 4, lower: 0 });
      m.require('rows', multiply(sparse(triplets), x).atLeast(1));
      m.minimize(x.sum());
    },
  ],
  'transport, entry by entry': [
    2 * (side >> 2) ** 2,
    (m) => {
      const length = side >> 2;
      const ship = m.variable({ shape: [length, length], lower: 0 });
      for (let i = 0; i < length; i++) {
        m.require(`supply ${i}`, total(list(length, (j) => ship.at(i, j))).atMost(1));
        m.require(`demand ${i}`, total(list(length, (j) => ship.at(j, i))).atLeast(1));
      }
      m.minimize(ship.sum());
    },
  ],
};
printTable(
  ['model', 'nonzeros', 'built and lowered, first time'],
  Object.entries(BUILDS).map(([name, [nonzeros, state]]) => {
    const m = model();
    return [name, nonzeros.toLocaleString('en'), duration(timed(() => (state(m), m.problem())).ms)];
  }),
);

const [rows, cols] = flags.small ? [50, 100] : [500, 2000];
const X = list(rows, () => list(cols, normal));
const y = X.map((row) => row[0] - row[1] + row[2] + normal());
const weight = rows / 5;
const byTerms = (): unknown =>
  minimize({
    variables: { w: cols },
    terms: [
      { fn: squaredL2(), of: { w: X }, minus: y },
      { fn: l1({ weight }), of: 'w' },
    ],
  });
function byModel(): unknown {
  const m = model();
  const w = m.variable({ shape: cols });
  m.minimize(multiply(X, w).minus(y).sumSquares().over(2).plus(w.norm(1).times(weight)));
  return m.solve();
}
printTable(
  ['whole solve', 'as a model', 'as terms'],
  [[`lasso, ${rows} × ${cols}`, duration(steady(byModel)), duration(steady(byTerms))]],
);
