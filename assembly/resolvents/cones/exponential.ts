// The closure of the cone y·exp(x/y) ≤ z, y > 0.
//
// After Friberg: a point outside the cone and its polar is a·(ρ, 1, e^ρ) + b·(1, 1 − ρ, −e^−ρ), the sum of its
// projections on the two. The first two coordinates give a and b as functions of ρ, and the third is an equation
// with one root in the interval where both are positive.
import { Kernel } from '../../base/kernel';
import { get, set } from '../../base/simd';
import { clear } from '../../base/vector';
import { clamp } from '../common';
import { exp } from '../elementary';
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

/** a·e^ρ − b·e^−ρ − z, divided by e^|ρ|. */
function exponentialResidual(rho: f64, block: usize, _parameter: f64): f64 {
  const decay = exp(-abs(rho));
  const a = coneWeight(rho, block);
  const b = polarWeight(rho, block);
  return (rho > 0 ? a - b * decay * decay : a * decay * decay - b) - get(block, 16) * decay;
}

function projectExponential(block: usize, _size: i32, _parameter: f64): void {
  let x = get(block, 0);
  let y = get(block, 8);
  let z = get(block, 16);
  if (y > 0 && y * exp(x / y) <= z) return;
  if (x > 0 && x * exp(y / x - 1) <= -z) return clear(block, 3);
  if (x <= 0 && y <= 0) {
    y = 0;
    z = max(z, 0);
  } else {
    const low = clamp(max(x > 0 ? 1 - y / x : -FARTHEST, y < 0 ? x / y : -FARTHEST), -FARTHEST, FARTHEST);
    const high = clamp(min(x < 0 ? 1 - y / x : FARTHEST, y > 0 ? x / y : FARTHEST), low, FARTHEST);
    const rho = findRoot(exponentialResidual, block, 0, low, high);
    const decay = exp(-abs(rho));
    // Of a and b, the one that multiplies e^|ρ| is lost to cancellation, so the other is used.
    if (rho > 0) {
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

export function exponentialCone(task: Task, op: Kernel, out: usize, u: usize, _steps: usize): f64 {
  return coneProduct(task, op, out, u, projectExponential);
}
