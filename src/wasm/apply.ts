/** One use of an operator's kernel, outside any solve. The operator must declare the task, and lengths are trusted. */
import type { Primitive } from '../ir/operator.js';
import { type Arena, withArena } from './arena.js';
import { footprint, install } from './install.js';

function withOperator<T>(op: Primitive, u: Float64Array, work: (arena: Arena, record: number, at: number) => T): T {
  return withArena((arena) => {
    arena.require(footprint(op, new Set()) + 24 * op.size);
    return work(arena, install(arena, op, new Map()), arena.doubles(u));
  });
}

function resolved(op: Primitive, u: Float64Array, steps: number | Float64Array): [Float64Array, number] {
  return withOperator(op, u, (arena, record, at) => {
    const { core } = arena;
    const out = arena.doubles(op.size);
    const stepsAt = arena.doubles(typeof steps === 'number' ? op.size : steps);
    if (typeof steps === 'number') core.doubles(stepsAt, op.size).fill(steps);
    const multiplier = core.exports.resolve(record, out, at, stepsAt);
    return [core.doubles(out, op.size).slice(), multiplier];
  });
}

/** Steps that are given one by one must be equal wherever `applyPool` ties them. */
export function applyResolvent(op: Primitive, u: Float64Array, steps: number | Float64Array): Float64Array {
  return resolved(op, u, steps)[0];
}

/** The multiplier that a projection on a sublevel set finds. */
export function applyMultiplier(op: Primitive, u: Float64Array, step: number): number {
  return resolved(op, u, step)[1];
}

export function applyForward(op: Primitive, u: Float64Array): Float64Array {
  return withOperator(op, u, (arena, record, at) => {
    const out = arena.doubles(op.size);
    arena.core.exports.forward(record, out, at);
    return arena.core.doubles(out, op.size).slice();
  });
}

export function applyValue(op: Primitive, u: Float64Array): number {
  return withOperator(op, u, ({ core }, record, at) => core.exports.value(record, at));
}

/** `values`, each replaced by the mean over the coordinates that must share its step. */
export function applyPool(op: Primitive, values: Float64Array): Float64Array {
  return withOperator(op, values, ({ core }, record, at) => {
    core.exports.pool(record, at);
    return core.doubles(at, op.size).slice();
  });
}
