// A user's operator. Slots: the callback, and optionally another for the value.
import { callback } from '../base/host';
import { Kernel } from '../base/kernel';
import { get } from '../base/simd';
import { average } from './common';
import { Task } from './operator';

function userValue(op: Kernel, u: usize): f64 {
  return callback(op.pointer(1), u, op.size, u, 0, 0);
}

export function userResolvent(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Value) return userValue(op, u);
  if (task == Task.Pool) average(out, op.size);
  else callback(op.pointer(0), u, op.size, out, op.size, get(steps, 0));
  return 0;
}

export function userForward(task: Task, op: Kernel, out: usize, u: usize, _steps: usize): f64 {
  if (task == Task.Value) return userValue(op, u);
  if (task == Task.Forward) callback(op.pointer(0), u, op.size, out, op.size, 0);
  return 0;
}
