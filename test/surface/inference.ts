/** Compiled, never run: names of blocks are inferred, so each line under a directive must fail to compile. */
import { box, createSolver, l1, minimize, minimizeAsync, solve, solveAsync, solveGame, solveVI } from 'saddleform';

const vectors: Float64Array[] = [];

const fit = minimize({ variables: { w: 2, b: 1 }, terms: [{ fn: l1(), of: 'w' }] });
vectors.push(fit.x.w, fit.x.b);
// @ts-expect-error There is no such variable.
vectors.push(fit.x.typo);

const later = await minimizeAsync({ variables: { w: 2 }, terms: [{ fn: l1(), of: { w: 2 } }] });
vectors.push(later.x.w);
// @ts-expect-error There is no such variable.
vectors.push(later.x.typo);

const again = createSolver({ variables: { w: 2 }, terms: [{ fn: l1(), of: 'w' }] }).solve();
vectors.push(again.x.w);
// @ts-expect-error There is no such variable.
vectors.push(again.x.typo);

const inclusion = { variables: { u: { size: 1 } }, couplings: { cap: { size: 1, of: { u: 1 }, monotone: l1() } } };
for (const { x, v } of [solve(inclusion), await solveAsync(inclusion)]) {
  vectors.push(x.u, v.cap);
  // @ts-expect-error It is a coupling.
  vectors.push(x.cap);
  // @ts-expect-error There is no such coupling.
  vectors.push(v.typo);
}

const set = box({ upper: 1 });
const { parts } = solveVI({ size: 1, operator: l1(), parts: { mix: { set } } });
vectors.push(parts.mix);
// @ts-expect-error There is no such part.
vectors.push(parts.typo);

const game = solveGame({ players: { a: { size: 1 } }, shared: { pipe: { of: { a: 1 }, set } } });
vectors.push(game.x.a, game.prices.pipe);
// @ts-expect-error There is no such player.
vectors.push(game.x.typo);
// @ts-expect-error There is no such constraint.
vectors.push(game.prices.typo);
