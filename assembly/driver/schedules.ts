// The ready-made schedules. A unit is a variable or a coupling of the user's: one or more blocks that are activated
// together. Variables and couplings are chosen apart, so that every iteration has some of each.
import { bytes, get, int, set, setInt } from '../base/simd';
import { begin, evaluateBlock } from '../methods/saddle/activate';
import { Saddle } from '../methods/saddle/record';
import { Outcome } from '../state/engine';
import { concludePartial, Rounds, takeIn } from './rounds';

export const enum Rule {
  Cyclic,
  Shuffled,
  Greedy,
}

@unmanaged
export class Schedule {
  rule: Rule;
  /** Variables come first. */
  variables: i32;
  units: i32;
  /** How many of each kind an iteration activates. */
  variableQuota: i32;
  couplingQuota: i32;
  /** The most iterations in a row for which Greedy leaves a unit out. */
  window: i32;
  seed: u32;
  random: u32;
  /** The blocks of unit j are entries `starts[j]` to `starts[j + 1]` of `members`. */
  starts: usize;
  members: usize;
  /** A permutation of the units of each kind. */
  order: usize;
  /** The iteration that last chose each unit. */
  last: usize;
  scores: usize;
}

function swap(order: usize, i: i32, j: i32): void {
  const unit = int(order, i);
  setInt(order, i, int(order, j));
  setInt(order, j, unit);
}

/** One of the `count` integers from `first`: the high bits of a linear congruential generator. */
function draw(schedule: Schedule, first: i32, count: i32): i32 {
  schedule.random = schedule.random * 1664525 + 1013904223;
  return first + <i32>((<u64>schedule.random * <u64>count) >> 32);
}

/** The unit's part of ⟨U − p, t⟩. It is low where the state has moved past the unit's point. */
function contribution(engine: Saddle, schedule: Schedule, unit: i32): f64 {
  let sum: f64 = 0;
  for (let member = int(schedule.starts, unit); member < int(schedule.starts, unit + 1); member++) {
    const block = engine.problem.block(int(schedule.members, member));
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      sum += (get(engine.state, at) - get(engine.point, at)) * get(engine.move, at);
    }
  }
  return sum;
}

/** Quickselect: rearranges `order` from `low` to `high` so that the lowest scores lie before `cut`. */
function partition(schedule: Schedule, low: i32, high: i32, cut: i32): void {
  const order = schedule.order;
  while (low < cut && cut < high) {
    const pivot = get(schedule.scores, bytes(int(order, draw(schedule, low, high - low))));
    let below = low;
    let above = high;
    for (let at = low; at < above;) {
      const score = get(schedule.scores, bytes(int(order, at)));
      if (score < pivot) swap(order, at++, below++);
      else if (score > pivot) swap(order, at, --above);
      else at++;
    }
    if (cut <= below) high = below;
    else low = above;
  }
}

function chooseAmong(engine: Saddle, schedule: Schedule, first: i32, end: i32, quota: i32): void {
  if (first == end) return;
  const n = engine.iterations;
  let from = first;
  if (schedule.rule == Rule.Greedy) {
    // Units that have waited out the window go first, even beyond the quota.
    for (let unit = first; unit < end; unit++) {
      const overdue = n - int(schedule.last, unit) > schedule.window;
      if (overdue) setInt(schedule.last, unit, n);
      set(schedule.scores, bytes(unit), overdue ? -Infinity : contribution(engine, schedule, unit));
    }
    partition(schedule, first, end, first + quota);
  } else {
    from += ((n - 1) % ((end - first + quota - 1) / quota)) * quota;
    if (schedule.rule == Rule.Shuffled && from == first) {
      for (let at = first; at < end; at++) swap(schedule.order, at, draw(schedule, at, end - at));
    }
  }
  for (let at = from; at < min(from + quota, end); at++) setInt(schedule.last, int(schedule.order, at), n);
}

/** Marks in `last` the units of the coming iteration. Returns whether that is all of them. */
export function choose(engine: Saddle, schedule: Schedule): bool {
  const n = engine.iterations;
  if (n) {
    chooseAmong(engine, schedule, 0, schedule.variables, schedule.variableQuota);
    chooseAmong(engine, schedule, schedule.variables, schedule.units, schedule.couplingQuota);
  } else schedule.random = schedule.seed;
  let all = true;
  for (let unit = 0; unit < schedule.units; unit++) {
    if (n) all = all && int(schedule.last, unit) == n;
    else {
      setInt(schedule.last, unit, 0);
      setInt(schedule.order, unit, unit);
    }
  }
  return all;
}

function activateChosen(engine: Saddle, schedule: Schedule, rounds: Rounds): void {
  if (choose(engine, schedule)) engine.drift = -1;
  for (let unit = 0; unit < schedule.units; unit++) {
    if (int(schedule.last, unit) != engine.iterations) continue;
    for (let member = int(schedule.starts, unit); member < int(schedule.starts, unit + 1); member++) {
      const index = int(schedule.members, member);
      begin(engine, index, engine.state);
      evaluateBlock(engine, index);
      takeIn(engine, rounds, index, 0);
    }
  }
}

export function runSchedule(engine: Saddle, schedule: Schedule, rounds: Rounds, count: i32): Outcome {
  let outcome = Outcome.Running;
  for (; count > 0 && outcome == Outcome.Running; count--) {
    activateChosen(engine, schedule, rounds);
    outcome = concludePartial(engine, rounds);
  }
  return outcome;
}
