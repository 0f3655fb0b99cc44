/** A transport problem with many cheapest plans. The one of least norm is unique, and spreads the load most evenly. */
import { linear, minimize, nonnegative, type Options, point } from 'saddleform';
import { fixed, isScript } from './common/script.js';

export const SUPPLY = [50, 30, 20];
export const DEMAND = [10, 20, 30, 40];
/** By depot and shop. Most of it is a fee for the depot plus one for the shop, which no plan can avoid. */
export const COSTS = [
  [2, 3, 4, 9],
  [3, 4, 5, 6],
  [7, 5, 6, 7],
];

const routes = SUPPLY.flatMap((_, depot) => DEMAND.map((_, shop) => ({ depot, shop })));
const sent = SUPPLY.map((_, i) => routes.map(({ depot }) => Number(depot === i)));
const received = DEMAND.map((_, j) => routes.map(({ shop }) => Number(shop === j)));

function ship(options?: Options) {
  return minimize(
    {
      variables: { load: routes.length },
      terms: [
        { fn: linear({ coefficients: COSTS.flat() }), of: 'load' },
        { fn: nonnegative(), of: 'load' },
        { fn: point({ at: SUPPLY }), of: { load: sent } },
        { fn: point({ at: DEMAND }), of: { load: received } },
      ],
    },
    options,
  );
}

/** The solution nearest the start, which is 0 unless given. */
export const shipEvenly = () => ship({ nearest: 'x' });

if (isScript(import.meta.url)) {
  const lopsided = { x: { load: routes.map((_, k) => 100 * (k % 2)) } };
  const plans = { 'some plan': ship({ start: lopsided }), 'least norm': shipEvenly() };
  for (const [name, { status, objective, x }] of Object.entries(plans)) {
    console.log(`${name}: ${status}, cost ${objective.toFixed(3)}, norm ${Math.hypot(...x.load).toFixed(3)}`);
    SUPPLY.forEach((_, i) => console.log(fixed(x.load.subarray(i * DEMAND.length, (i + 1) * DEMAND.length))));
  }
}
