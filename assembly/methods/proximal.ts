// A problem that is one prox: an operator A on the only variable, beside separable quadratics of that variable. With
// w the sum of their slopes and g₀ that of their gradients at zero, the solution is J_{A/w}(−g₀/w).
import { bytes } from '../base/simd';
import { clear, combine, copy, invert, scale, times } from '../base/vector';
import { forward, resolve } from '../resolvents/operator';
import { Engine, Readiness } from '../state/engine';
import { Request } from '../state/method';
import { multiplyCandidate } from './points';

function solve(engine: Engine): void {
  const problem = engine.problem;
  const n = problem.n;
  const point = engine.candidate.point;
  const partner = engine.candidate.partner;
  // Until they are filled in, the first dual block's parts hold the steps and the argument.
  const steps = point + bytes(n);
  const argument = partner + bytes(n);
  clear(point, n);
  clear(steps, n);
  copy(argument, problem.constant, n);
  for (let index = 1; index < problem.blockCount; index++) {
    const block = problem.block(index);
    scale(point, -1, problem.constant + block.offset, n);
    forward(block.resolvent!, partner, point);
    combine(argument, argument, 1, partner, n);
    combine(steps, steps, 1, engine.metric.slopes + block.offset, n);
  }
  invert(steps, steps, n);
  times(argument, argument, steps, n);
  scale(argument, -1, argument, n);
  resolve(problem.block(0).resolvent!, point, argument, steps);
  scale(partner, -1, problem.constant, n);
  for (let index = 1; index < problem.blockCount; index++) {
    const block = problem.block(index);
    combine(partner + block.offset, point, -1, problem.constant + block.offset, n);
    forward(block.resolvent!, point + block.offset, partner + block.offset);
    combine(partner, partner, -1, point + block.offset, n);
  }
}

export function proximal(request: Request, engine: Engine): bool {
  if (request == Request.Step) engine.readiness = Readiness.Exhausted;
  else if (request == Request.Read) {
    solve(engine);
    multiplyCandidate(engine);
    engine.candidate.exact = 1;
  }
  return true;
}
