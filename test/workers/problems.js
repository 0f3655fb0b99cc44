/** Problems with work to share, built with the library that is given, in Node and in a browser. */
import { seeded } from '../random.js';

const named = (count, prefix, make) =>
  Object.fromEntries(Array.from({ length: count }, (_, k) => [prefix + k, make(k)]));

/** One large product. */
export function ridge({ dense, squaredL2, box }, rows = 701, cols = 603) {
  const random = seeded(1);
  const terms = [
    {
      fn: squaredL2(),
      of: { w: dense({ shape: [rows, cols], values: random.vector(rows * cols) }) },
      minus: random.vector(rows),
    },
    { fn: box({ lower: -0.05, upper: 0.05 }), of: 'w' },
  ];
  return { variables: { w: cols }, terms };
}

/** Costly resolvents, all of one operator that has scratch space: matrices of low rank, tied in a chain. */
export function lowRank({ nuclearNorm, squaredL2 }, count = 4, side = 24) {
  const random = seeded(2);
  const norm = nuclearNorm({ shape: [side, side], weight: 2 });
  const variables = named(count, 'm', () => ({
    size: side * side,
    monotone: norm,
    cocoercive: squaredL2(),
    rhs: random.vector(side * side),
  }));
  const link = (k) => ({ size: side * side, of: { [`m${k}`]: 1, [`m${k + 1}`]: -1 }, monotone: squaredL2() });
  return { variables, couplings: named(count - 1, 'tie', link) };
}

const CENTRES = { near: [1, 2], middle: [2, -4], far: [6, 8] };
export const MEAN = [3, 2];

/** Σ ½‖w − centre‖², with each term in a module. `far` replaces parameters of the last. */
export function consensus({ moduleResolvent }, url, { data, ...far } = {}) {
  const coupling = ([name, centre]) => {
    const parameters = name === 'far' ? { ...far, data: { centre, ...data } } : { data: { centre } };
    return [name, { size: 2, of: { w: 1 }, monotone: moduleResolvent({ url, ...parameters }) }];
  };
  return { variables: { w: { size: 2 } }, couplings: Object.fromEntries(Object.entries(CENTRES).map(coupling)) };
}
