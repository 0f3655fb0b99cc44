// Solves with a sparse factor. Most columns of L are so short that a loop over each would cost more than its
// arithmetic, so their entries are copied to one flat list of links, in the order of elimination. The large panels,
// which are wide or tall, take their turns between stretches of that list.
import { bytes, get, int, set } from '../base/simd';
import { times } from '../base/vector';
import { Panel, Sparse } from './panel';
import { backwardPanel, forwardPanel } from './substitute';

/** An entry of L, with the labels of its row and column. */
@unmanaged
export class SweepLink {
  row: usize;
  column: usize;
  value: f64;
}

function subtractLink(vector: usize, to: usize, from: usize, value: f64): void {
  set(vector, to, get(vector, to) - value * get(vector, from));
}

/** A solve with a wide panel, on a contiguous copy `x` of its rows of `vector`. */
function substitute(panel: Panel, vector: usize, x: usize, forward: bool): void {
  const rows = panel.rows;
  const height = panel.height;
  for (let i = 0; i < height; i++) set(x, bytes(i), get(vector, int(rows, i)));
  if (forward) forwardPanel(panel, x);
  else backwardPanel(panel, x);
  for (let i = 0, count = forward ? height : panel.width; i < count; i++) set(vector, int(rows, i), get(x, bytes(i)));
}

function forwardColumn(panel: Panel, vector: usize): void {
  const x = get(vector, panel.label(0));
  const end = panel.rows + 4 * panel.height;
  for (let row = panel.rows + 4, value = panel.values + 8; row < end; row += 4, value += 8) {
    const target = vector + load<usize>(row);
    store<f64>(target, load<f64>(target) - load<f64>(value) * x);
  }
}

function backwardColumn(panel: Panel, vector: usize): void {
  const rows = panel.rows;
  let x = get(vector, panel.label(0));
  for (let row = rows + 4 * panel.height, value = panel.values + bytes(panel.height); (row -= 4) > rows;) {
    x -= load<f64>((value -= 8)) * get(vector, load<usize>(row));
  }
  set(vector, panel.label(0), x);
}

function forwardLinks(vector: usize, at: usize, end: usize): void {
  for (; at < end; at += offsetof<SweepLink>()) {
    const link = changetype<SweepLink>(at);
    subtractLink(vector, link.row, link.column, link.value);
  }
}

function backwardLinks(vector: usize, at: usize, start: usize): void {
  while (at > start) {
    const link = changetype<SweepLink>((at -= offsetof<SweepLink>()));
    subtractLink(vector, link.column, link.row, link.value);
  }
}

export function solveSparse(work: Sparse, vector: usize): void {
  let links = work.links;
  for (let at = work.large; at < work.largeEnd; at += 4) {
    const panel = changetype<Panel>(load<usize>(at));
    forwardLinks(vector, links, panel.links);
    links = panel.links;
    if (panel.width == 1) forwardColumn(panel, vector);
    else substitute(panel, vector, work.scratch, true);
  }
  forwardLinks(vector, links, work.linksEnd);
  times(vector, vector, work.inverses, work.size);
  links = work.linksEnd;
  for (let at = work.largeEnd; at > work.large;) {
    const panel = changetype<Panel>(load<usize>((at -= 4)));
    backwardLinks(vector, links, panel.links);
    links = panel.links;
    if (panel.width == 1) backwardColumn(panel, vector);
    else substitute(panel, vector, work.scratch, false);
  }
  backwardLinks(vector, links, work.links);
}
