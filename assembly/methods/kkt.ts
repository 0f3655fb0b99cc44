// The resolvent that a KKT system gives. Its operator acts on (x, y): it is the normal cone of {y = Lx − r} plus the absorbed
// affine operators Hx − s. With weights ρ = 1/steps, its resolvent at u is (x, u_y + λ/ρ_y), where
//   (H + ρ_x) x + Lᵀλ = ρ_x u_x + s        Lx − λ/ρ_y = u_y + r.
// The weights span many orders of magnitude, so it takes and gives differences from an anchor (x₀, y₀) near the
// solution, and solves for the difference from λ₀. Rounding errors then shrink with those differences, as under
// iterative refinement.
import { Kernel } from '../base/kernel';
import { add, bytes, get, get2, mul, set, set2, sub } from '../base/simd';
import { combine, copy } from '../base/vector';
import { backsolve, startFactorising } from '../factor/factor';
import { Product } from '../linear/map';
import { addForwards, couple } from '../problem/blocks';
import { Inclusion, Role } from '../problem/inclusion';

@unmanaged
export class Kkt {
  factor: Kernel;
  /** (x₀, y₀), and λ₀ at its place in a flat vector. */
  anchor: usize;
  multipliers: usize;
  /** (Hx₀ − s + Lᵀλ₀, Lx₀ − r − y₀) */
  image: usize;
  /** (ρ_x, 1/ρ_y) as last factorised. */
  diagonal: usize;
  factorisations: i32;
}

/** Takes (x₀, λ₀) from `point`, and y₀ from the dual side of `partner`; without one, y₀ = Lx₀ − r. */
export function setAnchor(kkt: Kkt, problem: Inclusion, point: usize, partner: usize): void {
  const image = kkt.image;
  const split = bytes(problem.n);
  couple(problem, Product.Apply, image, point);
  couple(problem, Product.Adjoint, image, point);
  addForwards(problem, 0, problem.forwardCount, 1 << Role.Absorbed, image, point);
  combine(image, image, 1, problem.constant, problem.n);
  combine(image + split, image + split, -1, problem.constant + split, problem.m);
  copy(kkt.anchor, point, problem.n);
  copy(kkt.anchor + split, (partner ? partner : image) + split, problem.m);
  copy(kkt.multipliers + split, point + split, problem.m);
  combine(image + split, image + split, -1, kkt.anchor + split, problem.m);
}

/** Starts a factorisation. Returns whether it is done. */
export function refactorise(kkt: Kkt, problem: Inclusion, weights: usize, steps: usize): bool {
  const split = bytes(problem.n);
  copy(kkt.diagonal, weights, problem.n);
  copy(kkt.diagonal + split, steps + split, problem.m);
  kkt.factorisations++;
  return startFactorising(kkt.factor, kkt.diagonal);
}

/** `u` and `out` are differences from the anchor. */
export function solveKkt(kkt: Kkt, problem: Inclusion, out: usize, u: usize): void {
  const lambda = kkt.multipliers;
  const image = kkt.image;
  const diagonal = kkt.diagonal;
  const split = bytes(problem.n);
  const end = bytes(problem.size);
  let at: usize = 0;
  for (; at + 8 < split; at += 16) set2(out, at, sub(mul(get2(diagonal, at), get2(u, at)), get2(image, at)));
  if (at < split) set(out, at, get(diagonal, at) * get(u, at) - get(image, at));
  for (at = split; at + 8 < end; at += 16) {
    set2(out, at, sub(add(get2(u, at), mul(get2(diagonal, at), get2(lambda, at))), get2(image, at)));
  }
  if (at < end) set(out, at, get(u, at) + get(diagonal, at) * get(lambda, at) - get(image, at));
  backsolve(kkt.factor, out);
  for (at = split; at + 8 < end; at += 16) {
    set2(out, at, add(get2(u, at), mul(get2(diagonal, at), add(get2(lambda, at), get2(out, at)))));
  }
  if (at < end) set(out, at, get(u, at) + get(diagonal, at) * (get(lambda, at) + get(out, at)));
}
