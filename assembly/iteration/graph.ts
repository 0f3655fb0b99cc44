// The factorised resolvent. Its operator acts on (x, y): it is the normal cone of {y = Lx − r} plus the absorbed
// affine operators Hx − s. With weights ρ = 1/steps, its resolvent at u is (x, u_y + λ/ρ_y), where
//   (H + ρ_x) x + Lᵀλ = ρ_x u_x + s        Lx − λ/ρ_y = u_y + r.
// The weights span many orders of magnitude, so it takes and gives differences from an anchor (x₀, y₀) near the
// solution, and solves for the difference from λ₀. Rounding errors then shrink with those differences, as under
// iterative refinement.
import { backsolve, factorise } from '../factor/factor';
import { Kernel } from '../kernel';
import { Product } from '../linear/map';
import { forward, Task } from '../resolvents/operator';
import { add, bytes, get, get2, mul, set, set2, sub } from '../simd';
import { combine, copy, fill, sum } from '../vector';
import { addForwards, couple, Inclusion, Role } from './inclusion';

@unmanaged
export class Graph {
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
export function setAnchor(graph: Graph, problem: Inclusion, point: usize, partner: usize): void {
  const image = graph.image;
  const split = bytes(problem.n);
  couple(problem, Product.Apply, image, point);
  couple(problem, Product.Adjoint, image, point);
  addForwards(problem, 0, problem.forwardCount, 1 << Role.Absorbed, image, point);
  combine(image, image, 1, problem.constant, problem.n);
  combine(image + split, image + split, -1, problem.constant + split, problem.m);
  copy(graph.anchor, point, problem.n);
  copy(graph.anchor + split, (partner ? partner : image) + split, problem.m);
  copy(graph.multipliers + split, point + split, problem.m);
  combine(image + split, image + split, -1, graph.anchor + split, problem.m);
}

export function refactorise(graph: Graph, problem: Inclusion, weights: usize, steps: usize): void {
  const split = bytes(problem.n);
  copy(graph.diagonal, weights, problem.n);
  copy(graph.diagonal + split, steps + split, problem.m);
  factorise(graph.factor, graph.diagonal);
  graph.factorisations++;
}

/** `u` and `out` are differences from the anchor. */
export function resolveGraph(graph: Graph, problem: Inclusion, out: usize, u: usize): void {
  const lambda = graph.multipliers;
  const image = graph.image;
  const diagonal = graph.diagonal;
  const split = bytes(problem.n);
  const end = bytes(problem.size);
  let at: usize = 0;
  for (; at + 8 < split; at += 16) set2(out, at, sub(mul(get2(diagonal, at), get2(u, at)), get2(image, at)));
  if (at < split) set(out, at, get(diagonal, at) * get(u, at) - get(image, at));
  for (at = split; at + 8 < end; at += 16) {
    set2(out, at, sub(add(get2(u, at), mul(get2(diagonal, at), get2(lambda, at))), get2(image, at)));
  }
  if (at < end) set(out, at, get(u, at) + get(diagonal, at) * get(lambda, at) - get(image, at));
  backsolve(graph.factor, out);
  for (at = split; at + 8 < end; at += 16) {
    set2(out, at, add(get2(u, at), mul(get2(diagonal, at), add(get2(lambda, at), get2(out, at)))));
  }
  if (at < end) set(out, at, get(u, at) + get(diagonal, at) * (get(lambda, at) + get(out, at)));
}

/**
 * The resolvent of an affine operator M, for the slots that demand one: out = u − (1/step + M)⁻¹ M(u).
 * Slots: the operator (child), a factor of its matrix (child), the diagonal last factorised (scratch).
 */
export function affineResolvent(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const size = op.size;
  if (task == Task.Pool) fill(out, sum(out, size) / size, size);
  if (task != Task.Resolve) return call_indirect<f64>(op.child(0).code, task, op.child(0), out, u, steps);
  const diagonal = op.pointer(2);
  if (get(diagonal, 0) != 1 / get(steps, 0)) {
    fill(diagonal, 1 / get(steps, 0), size);
    factorise(op.child(1), diagonal);
  }
  forward(op.child(0), out, u);
  backsolve(op.child(1), out);
  combine(out, u, -1, out, size);
  return 0;
}
