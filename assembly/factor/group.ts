// Groups the columns of L into panels and lays them out.
// A chain is a path of the elimination tree, and twins are children of one parent. Either way, moving the columns of
// a panel up to its last one keeps every child before its parent, so the fill stays what the ordering made it.
import { bytes } from '../base/simd';
import { Analysis, Column, columnAt } from './graph';
import { locateTargets } from './locate';
import { Panel, Sparse } from './panel';
import { LONGEST, NARROWEST, PADDING, SHORTEST, TALLEST_LISTED } from './tuning';

function parentOf(column: Column): Column {
  return changetype<Column>(column.parent);
}

function chainEntries(width: f64, below: f64): f64 {
  return width * (below + (width + 1) / 2);
}

/** Continues the chain of the heir through `column` if few zeros must be stored for it. */
function extendChain(column: Column): void {
  column.leader = column;
  column.width = 1;
  if (column.heir) {
    const heir = changetype<Column>(column.heir);
    const padding = <f64>heir.padding + <f64>heir.width * <f64>(column.count + 1 - heir.count);
    if (padding <= min(PADDING * chainEntries(heir.width + 1, column.count), 1e9)) {
      heir.leader = column;
      column.width += heir.width;
      column.padding = <i32>padding;
    }
    column.heir = 0;
  }
  if (!column.parent) return;
  const parent = parentOf(column);
  if (!parent.heir || changetype<Column>(parent.heir).count <= column.count) parent.heir = changetype<usize>(column);
}

/** Twins store the rows of them all, which are among those of their parent. */
function couldBeTwin(column: Column): bool {
  return column.leader.width == 1 && column.count >= SHORTEST && 2 * column.count > parentOf(column).count;
}

/** A bound on the rows below the panel that `leader` ends. */
function rowsBelow(leader: Column): i32 {
  return leader.padding < 0 ? parentOf(leader).count + 1 : leader.count;
}

/** Chooses the panels and adds up what they need. */
export function groupColumns(graph: Analysis): void {
  const size = graph.size;
  for (let k = 0; k < size; k++) extendChain(graph.column(k));
  for (let k = size - 1; k >= 0; k--) {
    const column = graph.column(k);
    const leader = column.leader.leader;
    if (leader.width >= NARROWEST && leader.width + leader.count >= SHORTEST) column.leader = leader;
    else {
      column.leader = column;
      column.width = 1;
    }
    if (couldBeTwin(column)) parentOf(column).twins++;
  }
  for (let k = size - 1; k >= 0; k--) {
    const column = graph.column(k);
    if (!couldBeTwin(column) || parentOf(column).twins < NARROWEST) continue;
    const parent = parentOf(column);
    if (parent.heir) (column.leader = changetype<Column>(parent.heir)).width++;
    else parent.heir = changetype<usize>(column);
    column.padding = -1;
  }
  for (let k = 0; k < size; k++) {
    const column = graph.column(k);
    if (column.leader != column) continue;
    const width = column.width;
    const below = <f64>rowsBelow(column);
    graph.panelCount++;
    graph.rowCount += below + width;
    graph.valueCount += column.padding < 0 ? (below + 1) * width : chainEntries(width, below);
    graph.tallest = max(graph.tallest, <i32>below + width);
    if (width > 1) continue;
    graph.scalarFill += below;
    if (below < LONGEST) graph.linkCount += below;
    if (below < TALLEST_LISTED) graph.targetCount += (below * (below - 1)) / 2;
    graph.scalarFlops += (below * (below + 1)) / 2;
  }
}

function appendRow(leader: Column, row: Column): void {
  const panel = changetype<Panel>(leader.panel);
  store<usize>(panel.rows + 4 * panel.height++, row.label);
}

/** Appends `row` to every panel that has an entry in it. */
function spreadRow(row: Column): void {
  // Unlike the stamps of the counting, this one is odd.
  const stamp = changetype<usize>(row) + 1;
  row.leader.stamp = stamp;
  appendRow(row.leader, row);
  for (let at = row.start; at < row.end; at += 4) {
    for (let leader = columnAt(at).leader; leader.stamp != stamp; leader = parentOf(leader).leader) {
      leader.stamp = stamp;
      appendRow(leader, row);
    }
  }
}

/** Writes the panels of `work`, with their lists of rows in `rows` and their pivots in `pivots`. */
export function layOutPanels(graph: Analysis, work: Sparse, rows: usize, pivots: usize): void {
  const size = graph.size;
  const order = graph.byHash;
  let at = work.panels;
  for (let k = 0, rank = 0; k < size; k++) {
    const column = graph.column(k);
    if (column.leader != column) continue;
    const panel = changetype<Panel>((column.panel = at));
    panel.rows = rows;
    panel.width = column.width;
    panel.shrink = column.padding < 0 ? 0 : 8;
    panel.pivots = pivots + bytes(rank);
    panel.cursor = rank;
    rank += column.width;
    rows += 4 * (column.width + rowsBelow(column));
    at += offsetof<Panel>();
  }
  work.panelsEnd = at;
  for (let k = 0; k < size; k++) {
    const column = graph.column(k);
    const panel = changetype<Panel>(column.leader.panel);
    store<i32>(work.ranks + column.label, panel.cursor);
    store<Panel>(work.ranks + column.label, panel, 4);
    store<Column>(order + 4 * panel.cursor++, column);
  }
  for (let k = 0; k < size; k++) spreadRow(columnAt(order + 4 * k));
  let values = work.values;
  for (at = work.panels; at < work.panelsEnd; at += offsetof<Panel>()) {
    const panel = changetype<Panel>(at);
    panel.values = values;
    work.register(panel);
    values = panel.origin(panel.width - 1) + bytes(panel.height);
  }
  work.valueCount = <i32>((values - work.values) >> 3);
  locateTargets(work);
}
