/* global expect, test */
const library = require('saddleform');
const { createSolver, deserialize, l1, minimize, minimizeAsync, nuclearNorm, serialize, squaredL2 } = library;

/** |x| + ½(x − 3)², which is least at 2. */
const shrinkage = () => ({
  variables: { x: 1 },
  terms: [
    { fn: l1(), of: 'x' },
    { fn: squaredL2(), of: 'x', minus: Float64Array.of(3) },
  ],
});

test('solves', () => expect(minimize(shrinkage()).x.x[0]).toBeCloseTo(2, 4));

test('solves without blocking', async () => expect((await minimizeAsync(shrinkage())).x.x[0]).toBeCloseTo(2, 4));

test('solves a stored problem', () => expect(minimize(deserialize(serialize(shrinkage()))).x.x[0]).toBeCloseTo(2, 4));

test('solves again after an update', () => {
  const solver = createSolver({ P: [[2]], q: [-10], A: [[1]], upper: [1] });
  solver.update({ upper: [3] });
  expect(solver.solve().x[0]).toBeCloseTo(3, 4);
});

test('runs on one thread, since workers need import()', async () => {
  const side = 40;
  const rhs = Array.from({ length: side * side }, (_, j) => (j % (side + 1) ? 0 : 3));
  const block = { size: side * side, monotone: nuclearNorm({ shape: [side, side] }), cocoercive: squaredL2(), rhs };
  const pool = await library.createPool(2);
  for (const workers of [2, pool]) {
    const { x, threads } = await library.solveAsync({ variables: { a: block, b: block } }, { workers });
    expect(x.a[0]).toBeCloseTo(2, 4);
    expect(threads).toEqual({ count: 1, reason: expect.stringMatching(/has no workers/) });
  }
  await pool.dispose();
});
