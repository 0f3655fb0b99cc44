/** Messages say what was probably meant. */
import { execFileSync } from 'node:child_process';
import { box, createSolver, l1, minimize, nonpositive, point, solve, solveGame, solveQP, squaredL2 } from 'saddleform';
import { expect, test } from 'vitest';

const withTerm = (term) => () => minimize({ variables: { x: 2 }, terms: [{ fn: l1(), of: 'x', ...term }] });

test.each([
  [withTerm({ fn: l1 }), /^terms\[0\]\.fn: .*call a constructor, as in l1\(\)/],
  [withTerm({ fn: [l1(), box()] }), /^terms\[0\]\.fn: .*sum\(…\)/],
  [withTerm({ of: { x: [1, 1] } }), /^terms\[0\]\.of\.x\[0\]: .*\[\[a, b\]\] for one row/],
  [withTerm({ of: { x: Float64Array.of(1, 1) } }), /^terms\[0\]\.of\.x: .*\[\[a, b\]\] for one row/],
  [withTerm({ of: { x: (u) => u } }), /^terms\[0\]\.of\.x: .*linearMap/],
  [withTerm({ of: [[1, 1]] }), /^terms\[0\]\.of: .*\{ x: matrix \}/],
  [withTerm({ minus: [[1], [2]] }), /^terms\[0\]\.minus\[0\]: .*flat array/],
  [withTerm({ minus: NaN }), /^terms\[0\]\.minus: expected a finite number/],
  [withTerm({ minus: JSON.parse(JSON.stringify(Float64Array.of(1, 2))) }), /^terms\[0\]\.minus: .*serialize/],
  [
    () => minimize({ variables: { x: { size: 2, integer: true } }, terms: [] }),
    /^variables\.x: .*mixed-integer.*\{ x: 2 \}/,
  ],
  [() => solve({ variables: { x: { size: 2, integer: true } } }), /^variables\.x\.integer: .*mixed-integer/],
  [() => solve({ variables: { x: 2 } }), /^variables\.x: .*\{ size: 2 \}/],
  [() => solveQP({ q: [1], ub: [1] }), /did you mean upper\?/],
  [() => l1({ weights: 2 }), /did you mean weight\?/],
])('mistake %# is explained', (run, message) => expect(run).toThrow(message));

test('minus may be one number', () => {
  const near = (value) => [expect.closeTo(value, 4), expect.closeTo(value, 4)];
  const solver = createSolver({ variables: { x: 2 }, terms: [{ fn: squaredL2(), of: 'x', minus: 3 }] });
  expect([...solver.solve().x.x]).toEqual(near(3));
  solver.update({ terms: [{ minus: 4 }] });
  expect([...solver.solve().x.x]).toEqual(near(4));
  solver.dispose();
  const couplings = { c: { size: 2, of: 'x', minus: 3, monotone: point() } };
  expect([...solve({ variables: { x: { size: 2 } }, couplings }).x.x]).toEqual(near(3));
  const shared = { c: { of: 'a', minus: -3, set: nonpositive() } };
  expect([...solveGame({ players: { a: { size: 2, cost: squaredL2() } }, shared }).x.a]).toEqual(near(-3));
});

test.each([
  { fn: { kind: 'l1', parameters: {} }, of: 'x' },
  { fn: { kind: 'l1', parameters: {} }, of: { x: { kind: 'diagonal', parameters: { values: [1] } } } },
])('a cloned problem, where no constructor has run, says how to send it', (term) => {
  const script = `
    import { deserialize, minimize, serialize } from 'saddleform';
    const problem = ${JSON.stringify({ variables: { x: 1 }, terms: [term] })};
    try { minimize(problem); } catch (error) { console.log(error.message); }
    console.log(minimize(deserialize(serialize(problem))).status);`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(output).toMatch(/postMessage.*serialize\(problem\).*deserialize\nsolved/);
});
