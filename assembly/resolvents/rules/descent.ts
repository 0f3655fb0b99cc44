// A resolvent for a smooth function f, by conjugate gradients (Polak–Ribière) on f(x) + Σ (x − u)²/(2·step), with the
// steps as preconditioner. It is NaN if that does not converge. Slots: f, scratch for four vectors and a `Descent`.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, fill } from '../../base/vector';
import { peak } from '../common';
import { forward, Task, value } from '../operator';
import { findRootNear } from '../roots';

@unmanaged
class Descent {
  x: usize;
  u: usize;
  steps: usize;
  /** How fast the objective falls along the direction, at x. */
  fall: f64;
}

/** The scratch holds a trial point, the residual there, the one before, and the direction. */
function vector(op: Kernel, index: i32): usize {
  return op.pointer(1) + bytes(index * op.size);
}

/** Sets the trial point and its residual u − x − step·∇f, and returns how fast the objective falls there. */
function fallAt(length: f64, op: Kernel): f64 {
  const state = changetype<Descent>(vector(op, 4));
  const trial = vector(op, 0);
  const residual = vector(op, 1);
  combine(trial, state.x, length, vector(op, 3), op.size);
  forward(op.child(0), residual, trial);
  let fall: f64 = 0;
  for (let at: usize = 0; at < bytes(op.size); at += 8) {
    set(residual, at, get(state.u, at) - get(trial, at) - get(state.steps, at) * get(residual, at));
    fall += (get(residual, at) / get(state.steps, at)) * get(vector(op, 3), at);
  }
  return fall != fall ? -Infinity : abs(fall) < 1e-3 * state.fall ? 0 : fall;
}

export function descent(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task != Task.Resolve) return task == Task.Value ? value(op.child(0), u) : 0;
  const size = op.size;
  const state = changetype<Descent>(vector(op, 4));
  const residual = vector(op, 1);
  const earlier = vector(op, 2);
  const direction = vector(op, 3);
  state.x = out;
  state.u = u;
  state.steps = steps;
  copy(out, u, size);
  clear(earlier, 2 * size);
  fallAt(0, op);
  for (let round = 0, length: f64 = 1, before = Infinity, resting = 0; round < 1000 + 20 * size; round++) {
    let squares: f64 = 0;
    let overlap: f64 = 0;
    for (let at: usize = 0; at < bytes(size); at += 8) {
      squares += (get(residual, at) / get(steps, at)) * get(residual, at);
      overlap += (get(residual, at) / get(steps, at)) * get(earlier, at);
    }
    if (!(squares < Infinity)) break;
    const extent = peak(out, size);
    if (peak(residual, size) <= 1e-14 * extent || resting > 2) return 0;
    // Near a minimum rounding may hide the fall, so a move that comes to nothing is followed by steepest descent.
    combine(direction, residual, resting ? 0 : max((squares - overlap) / before, 0), direction, size);
    copy(earlier, residual, size);
    state.fall = before = squares;
    length = findRootNear(fallAt, op, length, squares);
    copy(out, vector(op, 0), size);
    resting = length * peak(direction, size) <= 1e-15 * extent ? resting + 1 : 0;
  }
  fill(out, NaN, size);
  return 0;
}
