// Sparse LDLᵀ, left-looking by panels. A panel of one column takes a scalar path, and a wider one the dense kernels.
import { bytes, get, int, set } from '../simd';
import { clear } from '../vector';
import { Entries } from './entries';
import { Job } from './factor';
import { Elimination, Panel } from './panel';
import { factorPanel, updateFrom } from './pivot';
import { backwardPanel, forwardPanel } from './substitute';
import { subtractColumn } from './update';

@unmanaged
export class Sparse extends Elimination {
  panels: usize;
  panelsEnd: usize;
  values: usize;
  valueCount: i32;
  /** By label, two words: see `rank` and `owner`. */
  ranks: usize;
  /** K without d, located by `locateEntries`. */
  entries: Entries;

  /** The place of a column in the order of elimination. */
  rank(label: usize): i32 {
    return load<i32>(this.ranks + label);
  }

  owner(label: usize): Panel {
    return changetype<Panel>(load<usize>(this.ranks + label, 4));
  }
}

/** Replaces the column of each entry by its address in the factor. False when one has no place there. */
export function locateEntries(work: Sparse, entries: Entries): bool {
  for (let e = 0; e < entries.count; e++) {
    const at = locate(work, int(entries.rows, e) << 3, int(entries.cols, e) << 3);
    if (!at) return false;
    store<usize>(entries.cols + 4 * e, at);
  }
  work.entries = entries;
  return true;
}

function locate(work: Sparse, i: usize, j: usize): usize {
  const column = work.rank(i) < work.rank(j) ? i : j;
  if (i == j) return work.diagonal(column);
  const row = i ^ j ^ column;
  const rank = work.rank(row);
  const panel = work.owner(column);
  let found = 0;
  for (let left = panel.height; left > 1; left -= left >> 1) {
    const middle = found + (left >> 1);
    found = select(middle, found, work.rank(panel.label(middle)) <= rank);
  }
  const top = max(work.rank(column) - work.rank(panel.label(0)), panel.top());
  return panel.label(found) == row && found > top ? work.diagonal(column) + bytes(found - top) : 0;
}

/** Queues `panel` at the owner of its row `cursor`. */
function enqueue(work: Sparse, panel: Panel, cursor: i32): void {
  if (cursor == panel.height) return;
  const owner = work.owner(panel.label(cursor));
  panel.cursor = cursor;
  panel.next = owner.queue;
  owner.queue = changetype<usize>(panel);
}

function formPanel(work: Sparse, panel: Panel): void {
  let waiting = panel.queue;
  panel.queue = 0;
  if (waiting || panel.width > 4) work.focus(panel);
  while (waiting) {
    const source = changetype<Panel>(waiting);
    const first = source.cursor;
    let row = first;
    do {
      if (source.width == 1) {
        const column = source.values + bytes(row);
        const factor = load<f64>(column) * load<f64>(source.pivots);
        subtractColumn(work, source.rows + 4 * row, source.height - row, factor, column);
      }
    } while (++row < source.height && work.owner(source.label(row)) == panel);
    if (source.width > 1) updateFrom(work, source, 0, source.width, first, row - first);
    waiting = source.next;
    enqueue(work, source, row);
  }
  factorPanel(work, panel);
  enqueue(work, panel, panel.width);
}

function factoriseSparse(work: Sparse, shifts: usize): void {
  const entries = work.entries;
  clear(work.values, work.valueCount);
  for (let e = 0; e < entries.count; e++) {
    const at = <usize>int(entries.cols, e);
    store<f64>(at, load<f64>(at) + get(entries.values, bytes(e)));
  }
  for (let label: usize = 0; label < bytes(work.size); label += 8) {
    const value = load<f64>(work.diagonal(label)) + work.sign(label) * get(shifts, label);
    store<f64>(work.diagonal(label), value);
    set(work.magnitudes, label, abs(value));
  }
  work.shifts = shifts;
  work.repaired = 0;
  for (let at = work.panels; at < work.panelsEnd; at += offsetof<Panel>()) formPanel(work, changetype<Panel>(at));
}

/** A solve with a wide panel, on a contiguous copy of its rows of `vector`. */
function substitute(panel: Panel, vector: usize, x: usize, forward: bool): void {
  const rows = panel.rows;
  const height = panel.height;
  for (let i = 0; i < height; i++) set(x, bytes(i), get(vector, int(rows, i)));
  if (forward) forwardPanel(panel, x);
  else backwardPanel(panel, x);
  for (let i = 0, count = forward ? height : panel.width; i < count; i++) set(vector, int(rows, i), get(x, bytes(i)));
}

function solveSparse(work: Sparse, vector: usize): void {
  const first = work.panels;
  const last = work.panelsEnd;
  for (let at = first; at < last; at += offsetof<Panel>()) {
    const panel = changetype<Panel>(at);
    if (panel.width > 1) {
      substitute(panel, vector, work.scratch, true);
      continue;
    }
    const x = get(vector, panel.label(0));
    const end = panel.rows + 4 * panel.height;
    for (let row = panel.rows + 4, value = panel.values + 8; row < end; row += 4, value += 8) {
      const target = vector + load<usize>(row);
      store<f64>(target, load<f64>(target) - load<f64>(value) * x);
    }
  }
  for (let at = last; at > first;) {
    const panel = changetype<Panel>((at -= offsetof<Panel>()));
    if (panel.width > 1) {
      substitute(panel, vector, work.scratch, false);
      continue;
    }
    const rows = panel.rows;
    const values = panel.values;
    let x = get(vector, panel.label(0)) * load<f64>(values);
    for (let i = panel.height - 1; i; i--) x -= get(values, bytes(i)) * get(vector, int(rows, i));
    set(vector, panel.label(0), x);
  }
}

export function sparse(job: Job, work: Sparse, vector: usize): i32 {
  if (job == Job.Solve) solveSparse(work, vector);
  else factoriseSparse(work, vector);
  return work.repaired;
}
