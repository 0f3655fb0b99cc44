import { dualActiveSet } from './active-set';
import { checkAnswer } from './check';
import { prepare } from './prepare';
import { Small, Verdict } from './record';
import { dualSimplex } from './simplex';

export { testSmall } from './test';

export function solveSmall(work: Small, budget: f64): Verdict {
  work.budget = budget;
  if (work.prepared) memory.fill(work.sides, 0, work.gradient - work.sides);
  else work.prepared = i32(prepare(work));
  if (!work.prepared || !(work.hessian ? dualActiveSet(work) : dualSimplex(work))) return Verdict.Declined;
  return checkAnswer(work);
}
