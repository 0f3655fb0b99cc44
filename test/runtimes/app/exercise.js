/** Solves a few problems with the library it is given, and reports in plain data. */

/** |x| + ½(x − 3)², which is least at 2. */
export function shrinkage({ l1, squaredL2 }, size = 1) {
  const terms = [
    { fn: l1(), of: 'x' },
    { fn: squaredL2(), of: 'x', minus: new Float64Array(size).fill(3) },
  ];
  return { variables: { x: size }, terms };
}

const summary = ({ status }, x) => ({ status, x: [...x] });

function resolveAfterUpdate({ createSolver }) {
  const solver = createSolver({ P: [[2]], q: [-10], A: [[1]], upper: [1] });
  const first = solver.solve().x[0];
  solver.update({ upper: [Infinity] });
  const second = solver.solve().x[0];
  solver.dispose();
  return [first, second];
}

function refusal({ solveQP, InputError }) {
  try {
    solveQP({ q: [NaN] });
  } catch (error) {
    return { name: error.name, isInputError: error instanceof InputError };
  }
}

/** Four matrices, each shrunk from 3·Id to 2·Id by a costly resolvent. */
async function onWorkers({ createPool, nuclearNorm, solveAsync, squaredL2 }, side = 56) {
  const rhs = Array.from({ length: side * side }, (_, j) => (j % (side + 1) ? 0 : 3));
  const block = { size: side * side, monotone: nuclearNorm({ shape: [side, side] }), cocoercive: squaredL2(), rhs };
  const workers = await createPool(2);
  const options = { workers, tolerance: 0, maxIterations: 400 };
  const { x, threads } = await solveAsync({ variables: { a: block, b: block, c: block, d: block } }, options);
  await workers.dispose();
  return { corner: x.d[0], reason: threads.reason };
}

export async function exercise(library) {
  const { forward, minimize, nonnegative, solve, solveQP, sparse } = library;
  const fit = minimize(shrinkage(library));
  const P = sparse({ shape: [2, 2], rows: [0, 0, 1, 1], cols: [0, 1, 0, 1], values: [2, 1, 1, 2] });
  const qp = solveQP({ P, q: [-3, -3], A: [[1, 1]], upper: [1] });
  const cocoercive = forward({ apply: (u, out) => out.set(u), cocoercivity: 1 });
  const called = solve({ variables: { u: { size: 2, monotone: nonnegative(), cocoercive, rhs: [-1, 2] } } });
  return {
    minimize: summary(fit, fit.x.x),
    qp: summary(qp, qp.x),
    callback: summary(called, called.x.u),
    updated: resolveAfterUpdate(library),
    refusal: refusal(library),
    workers: await onWorkers(library),
  };
}
