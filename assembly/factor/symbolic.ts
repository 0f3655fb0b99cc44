// From the pattern of K to the elimination tree and the length of each column of L.
// Row i of L has entries in the columns on the tree's paths from the entries in row i of K up to i.
import { Analysis, Column, columnAt } from './graph';
import { eliminate, orderDenseRows, startOrdering } from './order';

/** Lists each entry of K with the later of its row and column. */
function listEarlier(graph: Analysis): void {
  for (let pass = 0; pass < 2; pass++) {
    for (let e = 0; e < graph.entries.count; e++) {
      const row = changetype<usize>(graph.rowOf(e).column);
      const col = changetype<usize>(graph.colOf(e).column);
      const later = changetype<Column>(max(row, col));
      if (pass) store<usize>(later.end, min(row, col));
      later.end += 4;
    }
    for (let k = 0, top = graph.pool; !pass && k < graph.size; k++) {
      const column = graph.column(k);
      column.start = top;
      top += column.end;
      column.end = column.start;
    }
  }
}

function countRow(graph: Analysis, row: Column): void {
  const stamp = changetype<usize>(row);
  let fill = 1;
  let flops: i64 = 0;
  row.stamp = stamp;
  for (let at = row.start; at < row.end; at += 4) {
    for (let column = columnAt(at); column.stamp != stamp; column = changetype<Column>(column.parent)) {
      if (!column.parent) column.parent = stamp;
      column.stamp = stamp;
      flops += ++column.count;
      fill++;
    }
  }
  graph.fill += fill;
  graph.flops += <f64>flops;
}

/** Orders and counts until done (true), or until the estimate of the multiply-adds passes `limit`, to go on later. */
export function analysePattern(graph: Analysis, limit: f64): bool {
  const size = graph.size;
  if (!graph.done) startOrdering(graph);
  while (graph.done < graph.sparse) {
    eliminate(graph);
    if (graph.flops + graph.flopsAhead > limit) return false;
  }
  if (graph.done <= size) {
    orderDenseRows(graph);
    listEarlier(graph);
    graph.fill = graph.flops = graph.fillAhead = graph.flopsAhead = 0;
  }
  while (graph.done < 2 * size) {
    countRow(graph, graph.column(graph.done++ - size));
    if (graph.flops > limit) return false;
  }
  return true;
}
