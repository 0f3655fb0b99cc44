// The closure of the cone y·exp(x/y) ≤ z, y > 0.
//
// After Friberg: a point outside the cone and its polar is a·(ρ, 1, e^ρ) + b·(1, 1 − ρ, −e^−ρ), the sum of its
// projections on the two. The first two coordinates give a and b as functions of ρ, and the third is an equation
// with one root in the interval where both are positive.
// x and y share a step, and z may have its own: with z scaled by e^−κ, ρ − κ takes the place of ρ in the exponentials.
import { Kernel } from '../../base/kernel';
import { get, set } from '../../base/simd';
import { clear } from '../../base/vector';
import { average, clamp } from '../common';
import { exp, log } from '../elementary';
import { Task } from '../operator';
import { findRoot } from '../roots';
import { coneProduct } from './product';

const FARTHEST: f64 = 1e100;

function coneWeight(rho: f64, block: usize): f64 {
  return ((rho - 1) * get(block, 0) + get(block, 8)) / (rho * (rho - 1) + 1);
}

function polarWeight(rho: f64, block: usize): f64 {
  return (get(block, 0) - rho * get(block, 8)) / (rho * (rho - 1) + 1);
}

/** a·e^r − b·e^−r − z, divided by e^|r|, where r = ρ − κ. */
function exponentialResidual(rho: f64, block: usize, kappa: f64): f64 {
  const decay = exp(-abs(rho - kappa));
  const a = coneWeight(rho, block);
  const b = polarWeight(rho, block);
  return (rho > kappa ? a - b * decay * decay : a * decay * decay - b) - get(block, 16) * decay;
}

function projectExponential(block: usize, _size: i32, _parameter: f64, ratio: f64): void {
  const kappa = ratio == 1 ? 0 : 0.5 * log(ratio);
  let x = get(block, 0);
  let y = get(block, 8);
  let z = get(block, 16);
  if (y > 0 && y * exp(x / y - kappa) <= z) return;
  if (x > 0 && x * exp(y / x - 1 + kappa) <= -z) return clear(block, 3);
  if (x <= 0 && y <= 0) {
    y = 0;
    z = max(z, 0);
  } else {
    const low = clamp(max(x > 0 ? 1 - y / x : -FARTHEST, y < 0 ? x / y : -FARTHEST), -FARTHEST, FARTHEST);
    const high = clamp(min(x < 0 ? 1 - y / x : FARTHEST, y > 0 ? x / y : FARTHEST), low, FARTHEST);
    const rho = findRoot(exponentialResidual, block, kappa, low, high);
    const decay = exp(-abs(rho - kappa));
    // Of a and b, the one that multiplies e^|ρ| is lost to cancellation, so the other is used.
    if (rho > kappa) {
      z = max(z + polarWeight(rho, block) * decay, 0);
      y = z * decay;
    } else {
      y = max(coneWeight(rho, block), 0);
      z = y * decay;
    }
    x = rho * y;
  }
  set(block, 0, x);
  set(block, 8, y);
  set(block, 16, z);
}

function gradeExponential(values: usize, _size: i32, _parameter: f64): void {
  average(values, 2);
}

export function exponentialCone(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return coneProduct(task, op, out, u, steps, projectExponential, gradeExponential);
}
