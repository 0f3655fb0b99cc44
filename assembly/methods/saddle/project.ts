// The half-space step of the saddle method: Algorithms 1 and 2.
import { add, bytes, get, get2, mul, set, set2, splat, sub, total } from '../../base/simd';
import { clear, combine, dot, times } from '../../base/vector';
import { Product } from '../../linear/map';
import { addForwards, couple } from '../../problem/blocks';
import { ALL_ROLES } from '../../problem/inclusion';
import { backtrack } from '../../scaling/backtracking';
import { CONTRACTION, DRIFT_LIMIT } from '../../state/tuning';
import { readInteraction } from './activate';
import { Saddle } from './record';

/** ρ = τς − c² is rounding noise below this share of τς. */
const COLLINEAR = 1e-14;

function refreshSums(engine: Saddle): void {
  const problem = engine.problem;
  couple(problem, Product.Apply, engine.cross, engine.point);
  couple(problem, Product.Adjoint, engine.cross, engine.point);
  engine.xi = 0;
  for (let index = 0; index < problem.primalCount; index++) engine.xi += problem.block(index).xi;
  engine.drift = 0;
}

/** Over one side, t ← partner + constant + sign·cross (+ t, if `onto`); returns ⟨U − p, t⟩. */
function normal(engine: Saddle, from: usize, end: usize, sign: f64, onto: usize): f64 {
  const t = engine.move;
  const partner = engine.partner;
  const constant = engine.problem.constant;
  const cross = engine.cross;
  const state = engine.state;
  const point = engine.point;
  let products = splat(0);
  let at = from;
  for (; at + 8 < end; at += 16) {
    let entry = add(add(get2(partner, at), get2(constant, at)), mul(splat(sign), get2(cross, at)));
    if (onto) entry = add(entry, get2(onto, at));
    set2(t, at, entry);
    products = add(products, mul(sub(get2(state, at), get2(point, at)), entry));
  }
  if (at >= end) return total(products);
  const last = get(partner, at) + get(constant, at) + sign * get(cross, at) + (onto ? get(onto, at) : 0);
  set(t, at, last);
  return total(products) + (get(state, at) - get(point, at)) * last;
}

/** Algorithm 2: U ← (1 − κ) U₀ + κ U − λ t, with (κ, λ) = Ξ(Δ, τ, ς, c). */
function projectStart(engine: Saddle, delta: f64, tau: f64): void {
  const size = engine.problem.size;
  const state = engine.state;
  combine(state, engine.start, -1, state, size);
  const sigma = dot(state, state, size);
  const c = dot(state, engine.move, size);
  const rho = tau * sigma - c * c;
  let kappa: f64 = 1;
  let lambda = delta / tau;
  if (rho > COLLINEAR * tau * sigma) {
    const inside = c * delta >= rho;
    kappa = inside ? 0 : 1 - (c * delta) / rho;
    lambda = inside ? (delta + c) / tau : (sigma * delta) / rho;
  }
  combine(state, engine.start, -kappa, state, size);
  combine(state, state, -lambda, engine.move, size);
}

/** Builds the half-space from every block's latest point, and moves U. Leaves t in `move`. */
export function project(engine: Saddle): void {
  const problem = engine.problem;
  const size = problem.size;
  const split = bytes(problem.n);
  if (engine.drift < 0 || engine.drift > DRIFT_LIMIT * problem.blockCount) refreshSums(engine);
  let forwards: usize = problem.forwardCount ? engine.after : 0;
  const interaction = problem.interaction;
  if (interaction) {
    const image = engine.interactionAfter;
    clear(image, problem.n);
    addForwards(problem, problem.forwardCount - 1, problem.forwardCount, ALL_ROLES, image, engine.point);
    if (!engine.plain) {
      readInteraction(engine, engine.state);
      backtrack(
        engine,
        CONTRACTION,
        0,
        interaction.op.size,
        engine.state,
        engine.point,
        engine.interactionBefore,
        image,
      );
    }
    combine(image, image, 1, engine.after, problem.n);
    forwards = image;
  }
  engine.interactionState = 0;
  const delta =
    normal(engine, 0, split, 1, forwards) + normal(engine, split, bytes(size), -1, 0) - engine.slack * engine.xi;
  let direction = engine.move;
  if (!engine.plain) {
    direction = engine.output;
    times(direction, engine.move, engine.metric.steps, problem.n);
    times(direction + split, engine.move + split, engine.metric.weights + split, problem.m);
  }
  const tau = dot(engine.move, direction, size);
  engine.delta = delta;
  engine.residual = sqrt(tau);
  if (!(delta > 0 && tau > 0 && tau < Infinity)) return;
  if (engine.start) projectStart(engine, delta, tau);
  else combine(engine.state, engine.state, (-engine.relaxation * delta) / tau, direction, size);
}
