/** Compiled by types.test.js: names are inferred, and wrong ones do not compile. */
import { createSolver, l1, solveAsync, solveLP } from 'saddleform';
import { concat, model, multiply, total } from 'saddleform/model';

const lp = {
  direction: 'maximize',
  objective: 'profit',
  constraints: { wood: { max: 300 } },
  variables: { table: { wood: 30, profit: 1200 }, stool: { profit: 1 } },
  bounds: { stool: { max: 2 } },
};
const plan = solveLP(lp);
export const numbers: number[] = [plan.values.table, plan.shadowPrices.wood, (await solveAsync(lp)).values.stool];
export const names: ('wood' | 'table' | 'stool')[] | undefined = plan.conflict;
// @ts-expect-error no such variable
numbers.push(plan.values.tabel);
// @ts-expect-error the objective is no constraint
numbers.push(plan.shadowPrices.profit);
// @ts-expect-error no such variable
solveLP({ ...lp, bounds: { tabel: { max: 1 } } });
const solver = createSolver(lp);
solver.update({ constraints: { wood: { max: 1 } }, variables: { table: { profit: 2 } } });
numbers.push(solver.solve({ start: plan }).reducedCosts.table);
numbers.push(solveLP({ constraints: new Map([['a', { max: 1 }]]), variables: [['x', [['a', 1]]]] }).values.x);

const m = model();
const markets = ['York', 'Bath'] as const;
const ship = m.variable({ shape: [['Leeds', 'Luton'], markets], lower: 0, upper: { Leeds: { York: 5 } } });
const demand = m.require('demand', ship.sum({ axis: 0 }).atLeast({ York: 1, Bath: 2 }));
const [t, x] = [m.variable(), m.variable({ shape: 3 })];
const loose = m.variable({ shape: [[...markets] as string[], 2] });
m.minimize(
  total([
    ship.dot([
      [1, 2],
      [3, 4],
    ]),
    x.apply(l1()).times(m.parameter({ value: 1 })),
    1,
  ]),
);
const solution = m.solve({ start: [[t, 1]] });
numbers.push(
  solution.value(t),
  solution.value(t.plus(x))[0],
  solution.value(ship).Leeds.Bath,
  solution.value(ship.transpose()).Bath.Leeds,
  solution.value(ship.at(null, 'York')).Luton,
  solution.value(ship.at('Leeds', 0)),
  solution.value(ship.slice(1))[0].York,
  solution.value(ship.pick(['Bath'], { axis: 1 })).Leeds.Bath,
  solution.value(multiply({ tax: { York: 1, Bath: 2 } }, ship.at(0))).tax,
  solution.value(multiply([[1, 2, 3]], x))[0],
  solution.value(multiply(ship, [[1], [2]])).Leeds[0],
  solution.value(concat([0, x, t]))[4],
  solution.value(loose).anything[1],
  solution.shadowPrice(demand).York,
);
// @ts-expect-error no such label
ship.at('York');
// @ts-expect-error no such label
ship.sum({ axis: 1 }).atMost({ Leads: 1 });
// @ts-expect-error the axis has been summed away
numbers.push(solution.shadowPrice(demand).Leeds);
// @ts-expect-error a vector is no number
numbers.push(solution.value(x));
