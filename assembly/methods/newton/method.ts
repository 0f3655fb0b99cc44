// Newton's method for smooth objectives: see docs/newton.md.
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, scale, sum } from '../../base/vector';
import { Product } from '../../linear/map';
import { derive } from '../../resolvents/operator';
import { Engine, Readiness } from '../../state/engine';
import { Request } from '../../state/method';
import { multiplyCandidate } from '../points';
import { absoluteSum, deriveTerms, formGradient, multiplyPieces, recompute, weigh } from './evaluate';
import { refactorise } from './factor';
import { forgetProgress, judge } from './judge';
import { Doubt, Newton, Stage } from './record';
import { move } from './step';
import { UNBOUNDED_SHARE, UNCHANGED } from './tuning';

function step(work: Newton): void {
  work.readiness = Readiness.Going;
  work.exact = 0;
  work.doubt = Doubt.None;
  if (work.outdated || work.stage != Stage.Done) {
    if (work.outdated) {
      recompute(work);
      formGradient(work);
      work.outdated = 0;
      // The factor of an earlier run serves again if the curvatures are the same.
      if (!work.iterations && work.stage == Stage.Done && weigh(work) > UNCHANGED) work.stage = Stage.Begin;
    }
    if (work.stage != Stage.Done && !refactorise(work)) {
      work.paused = 1;
      return;
    }
    // There is no last step by which to judge the rate.
    work.decrement = NaN;
    judge(work, false);
    if (work.readiness != Readiness.Going || work.outdated || work.stage != Stage.Done) return;
  }
  judge(work, !move(work));
}

/** Σ ∇F²/2μ, which bounds the objective's error when each variable has a ridge μ. */
function ridgeBound(work: Newton): f64 {
  let bound: f64 = 0;
  for (let at: usize = 0, end = bytes(work.n); at < end; at += 8) {
    bound += (get(work.gradient, at) * get(work.gradient, at)) / get(work.curvatures, at);
  }
  return 0.5 * bound;
}

/** Writes (x, v) and (g, b). A primal block beyond the variables is the slack of an equation, and equals its rows. */
function read(work: Newton): void {
  const problem = work.problem;
  const candidate = work.candidate;
  const point = candidate.point;
  const partner = candidate.partner;
  const split = bytes(problem.n);
  copy(point, work.point, work.n);
  copy(point + split, work.slopes + bytes(work.n), work.m);
  clear(partner, problem.n);
  copy(partner + split, work.point + bytes(work.n), work.m);
  for (let index = problem.blockCount; index--;) {
    const block = problem.block(index);
    const op = block.resolvent;
    const offset = block.offset;
    if (index < problem.primalCount) {
      if (op) derive(op, partner + offset, point + offset, work.scratch);
    } else if (!op) {
      copy(point + block.link(block.linkCount - 1).offset, partner + offset, block.size);
      clear(partner + offset, block.size);
    }
  }
  combine(candidate.image + split, partner + split, 1, problem.constant + split, problem.m);
  candidate.exact = work.exact & i32(!work.doubt);
  if (work.doubt) candidate.decrement = Infinity;
  else if (work.exact || (work.trusted && work.readiness != Readiness.Going))
    candidate.decrement = 0.5 * abs(work.decrement);
  else if (work.ridge) candidate.decrement = ridgeBound(work);
}

/** The rows of a dual are the partners g of the problem's x. Each b is the right-hand side −c, less r. */
function readDual(work: Newton): void {
  const candidate = work.candidate;
  const split = bytes(work.m);
  copy(candidate.point, work.slopes + bytes(work.n), work.m);
  scale(candidate.point + split, -1, work.point, work.n);
  copy(candidate.partner, work.point + bytes(work.n), work.m);
  scale(candidate.partner + split, -1, work.constant, work.n);
  combine(candidate.partner + split, candidate.partner + split, -1, work.problem.constant + split, work.n);
  multiplyCandidate(work);
  // The candidate minimises the Lagrangian exactly.
  candidate.decrement = 0.5 * abs(work.decrement);
}

/**
 * Raises the variables' units to those that a run from the origin would have had. Far along a loss that falls for ever
 * the curvature has faded, and in its units any step would pass for none.
 */
function takeUnitsAtOrigin(work: Newton): void {
  const split = bytes(work.n);
  const squares = work.low;
  clear(work.trial, work.n);
  copy(work.trial + split, work.constant + split, work.m);
  deriveTerms(work, work.trialSlopes, work.trial);
  copy(squares, work.curvatures, work.n);
  multiplyPieces(work.links, work.piecesEnd, Product.AdjointSquares, squares, 0, work.curvatures);
  for (let at: usize = 0; at < split; at += 8) {
    if (get(squares, at) < Infinity) set(work.units, at, max(get(work.units, at), sqrt(get(squares, at))));
  }
}

function start(work: Newton): void {
  clear(work.curvatures, work.size);
  if (work.dual) {
    clear(work.point, work.size);
    deriveTerms(work, work.slopes, work.point);
    work.reach = absoluteSum(work.slopes, work.size) / sum(work.curvatures, work.size);
    scale(work.point, -1, work.candidate.point + bytes(work.m), work.n);
  } else copy(work.point, work.candidate.point, work.n);
  // The factor of a run that failed may not be finite.
  if (work.stage != Stage.Done || work.doubt) work.stage = Stage.Begin;
  clear(work.units, work.n);
  if (work.stage == Stage.Done) copy(work.units, work.norms, work.n);
  const fades = !(work.quadratic | work.ridge | work.probed) && !work.dual;
  if (fades && absoluteSum(work.point, work.n)) takeUnitsAtOrigin(work);
  work.outdated = 1;
  work.damping = work.firstLength = 1;
  work.accurate = work.escaping = work.pairs = work.age = work.exact = 0;
  work.extent = work.steepest = work.markedGain = 0;
  work.due = work.trusted || (work.ridge && !work.factor) ? 1 : UNBOUNDED_SHARE;
  work.doubt = Doubt.None;
  forgetProgress(work);
}

export function newton(request: Request, engine: Engine): bool {
  const work = changetype<Newton>(engine);
  if (request == Request.Step) step(work);
  else if (request == Request.Read && work.dual) readDual(work);
  else if (request == Request.Read) read(work);
  else if (request == Request.Load) start(work);
  return false;
}
