// A fill-reducing order by the method of Amestoy, Davis and Duff: elimination on a quotient graph, with bounds for
// degrees, merging of variables that have the same neighbours, and absorption of elements. Pivots are chosen by
// approximate fill (Rothberg and Eisenstat), which leaves about a fifth less work than their degree on large systems.
// Dense rows would make it quadratic, so they are set aside and come last, the shortest first.
import { int } from '../base/simd';
import { Analysis, Node, nodeAt } from './graph';
import { COSTLY_ORDERING, DENSE_OVER_MEAN, LEAST_DENSE_ROW, NARROW_BAND, ORDERING_OVER_FACTORISING } from './tuning';

/** Puts a variable first among those of its score, or `second`. */
function link(graph: Analysis, node: Node, score: i32, second: bool): void {
  let head = graph.byScore + 4 * score;
  if (second && load<usize>(head)) head = load<usize>(head) + offsetof<Node>('next');
  const next = load<usize>(head);
  node.next = next;
  // `previous` is the address of the word that points here.
  node.previous = head;
  if (next) changetype<Node>(next).previous = changetype<usize>(node) + offsetof<Node>('next');
  store<Node>(head, node);
  graph.least = min(graph.least, score);
}

function unlink(node: Node): void {
  store<usize>(node.previous, node.next);
  if (node.next) changetype<Node>(node.next).previous = node.previous;
}

function takeLeast(graph: Analysis): Node {
  while (!load<usize>(graph.byScore + 4 * graph.least)) graph.least++;
  const node = nodeAt(graph.byScore + 4 * graph.least);
  unlink(node);
  return node;
}

/** From now on `node` stands for the rows of `other` too. */
function merge(node: Node, other: Node): void {
  const ring = node.ring;
  node.ring = other.ring;
  other.ring = ring;
  node.weight += other.weight;
  other.weight = 0;
}

/** Gives the next places in the order to the rows that `node` stands for. */
function emit(graph: Analysis, node: Node): void {
  let member = node;
  do {
    member.column = graph.column(graph.done++);
    member.column.label = ((changetype<usize>(member) - graph.nodes) / offsetof<Node>()) << 3;
    member = member.ring;
  } while (member != node);
}

function push(node: Node, neighbour: Node): void {
  store<Node>(node.end, neighbour);
  node.end += 4;
}

/**
 * The most entries of a row that is not dense: 10·√size, or 3·√size if that is several times the mean. Fewer, if the
 * longer rows are so few that a full block of them would cost less to factorise than they cost to order, which is about
 * the square of each one's length.
 */
function longestSparse(graph: Analysis): i32 {
  const size = <f64>graph.size;
  const mean = (2 * <f64>graph.entries.count) / size;
  let longest = <i32>min(10 * sqrt(size), 3 * max(sqrt(size), mean + 10));
  for (
    let length = (longest * 2) / 3;
    length > max(LEAST_DENSE_ROW, DENSE_OVER_MEAN * mean);
    length = (length * 2) / 3
  ) {
    let rows: f64 = 0;
    let squares: f64 = 0;
    for (let j = 0; j < graph.size; j++) {
      const degree = <f64>graph.node(j).degree;
      rows += f64(degree > length);
      if (degree > length && degree <= longest) squares += degree * degree;
    }
    const costly = squares > COSTLY_ORDERING * graph.entries.count;
    if (costly && rows * rows * rows < ORDERING_OVER_FACTORISING * squares) longest = length;
  }
  return longest;
}

export function startOrdering(graph: Analysis): void {
  const size = graph.size;
  const count = graph.entries.count;
  for (let e = 0; e < count; e++) {
    graph.rowOf(e).degree++;
    graph.colOf(e).degree++;
  }
  const dense = longestSparse(graph);
  let top = graph.pool;
  for (let j = 0; j < size; j++) {
    const node = graph.node(j);
    node.start = node.split = node.end = top;
    top += 4 * node.degree;
    node.ring = node;
    graph.sparse += node.weight = i32(node.degree <= dense);
  }
  graph.cliques = graph.top = top;
  for (let e = 0; e < count; e++) {
    const row = graph.rowOf(e);
    const col = graph.colOf(e);
    if (row == col || !(row.weight & col.weight)) continue;
    push(row, col);
    push(col, row);
  }
  for (let j = size - 1; j >= 0; j--) {
    const node = graph.node(j);
    if (!node.weight) continue;
    const stamp = ++graph.stamp;
    const end = node.end;
    for (let at = (node.end = node.start); at < end; at += 4) {
      if (nodeAt(at).stamp != stamp) push(node, nodeAt(at));
      nodeAt(at).stamp = stamp;
    }
    node.degree = <i32>((node.end - node.start) >> 2);
    link(graph, node, graph.early && node.degree <= int(graph.early, j) ? 0 : node.degree, false);
  }
}

/** Closes the gaps that absorbed elements have left. The live ones never take more room than the graph did. */
function compact(graph: Analysis): void {
  let top = graph.cliques;
  for (let k = 0; k < graph.done; k++) {
    const element = graph.node(<i32>(graph.column(k).label >> 3));
    if (!element.weight || !element.degree) continue;
    const length = element.end - element.start;
    memory.copy(top, element.start, length);
    element.start = top;
    element.end = top += length;
  }
  graph.top = top;
}

/** Adds the variables in [at, end) to the element that is growing at `top`, and returns its new end. */
function collect(at: usize, end: usize, top: usize): usize {
  for (; at < end; at += 4) {
    const node = nodeAt(at);
    if (node.weight <= 0) continue;
    node.weight = -node.weight;
    unlink(node);
    store<Node>(top, node);
    top += 4;
  }
  return top;
}

/** Drops from the list of `node` what the element `pivot` now covers, and bounds its degree outside that element. */
function prune(graph: Analysis, node: Node, pivot: Node): void {
  let degree = 0;
  let hash: usize = 0;
  let to = node.start;
  let at = to;
  for (const split = node.split; at < split; at += 4) {
    const element = nodeAt(at);
    if (element.outside > 0) {
      degree += element.outside;
      hash += changetype<usize>(element);
      store<Node>(to, element);
      to += 4;
    } else element.degree = 0;
  }
  const split = to;
  for (const end = node.end; at < end; at += 4) {
    const other = nodeAt(at);
    if (other.weight <= 0) continue;
    degree += other.weight;
    hash += changetype<usize>(other);
    store<Node>(to, other);
    to += 4;
  }
  if (!degree) return merge(pivot, node);
  // There is room, since the list has lost the pivot or an element that the pivot absorbed.
  store<usize>(to, load<usize>(split));
  store<Node>(split, pivot);
  node.split = split + 4;
  node.end = to + 4;
  node.degree = min(node.degree, degree);
  // Differences of addresses keep the order independent of where the graph lies in memory.
  hash -= graph.nodes * ((to - node.start) >> 2);
  node.outside = <i32>((<u64>(<u32>hash * 0x9e3779b1) * <u64>graph.size) >> 32);
  node.next = load<usize>(graph.byHash + 4 * node.outside);
  store<Node>(graph.byHash + 4 * node.outside, node);
}

/** Merges the variables with equal lists among those of one hash, and empties its bucket. */
function mergeAlike(graph: Analysis, bucket: usize): void {
  for (let node = nodeAt(bucket); changetype<usize>(node) && node.next; node = changetype<Node>(node.next)) {
    if (!node.weight) continue;
    const stamp = ++graph.stamp;
    for (let at = node.start; at < node.end; at += 4) nodeAt(at).stamp = stamp;
    for (let next = node.next; next; next = changetype<Node>(next).next) {
      const other = changetype<Node>(next);
      if (!other.weight || other.end - other.start != node.end - node.start) continue;
      let at = other.start;
      while (at < other.end && nodeAt(at).stamp == stamp) at += 4;
      if (at == other.end) merge(node, other);
    }
  }
  store<usize>(bucket, 0);
}

/**
 * Eliminating a variable joins its d neighbours, of which c are joined already by the newest element. The score is the
 * root of (d² − c²)/√weight, which is at most d. The weight's exponent lies between those of least fill and least
 * fill for each row, and did better than either.
 */
function fillScore(node: Node, joined: f64): i32 {
  const degree = <f64>node.degree;
  return <i32>(sqrt(max(degree * degree - joined * joined, 0) / sqrt(<f64>node.weight)) + 0.5);
}

/** Eliminates a variable of least score. */
export function eliminate(graph: Analysis): void {
  if (graph.top - graph.cliques > graph.cliques - graph.pool + 4 * graph.size) compact(graph);
  const pivot = takeLeast(graph);
  const score = <f64>graph.least;
  pivot.weight = -pivot.weight;
  const start = graph.top;
  let end = collect(pivot.split, pivot.end, start);
  for (let at = pivot.start; at < pivot.split; at += 4) {
    const element = nodeAt(at);
    if (element.degree) end = collect(element.start, element.end, end);
    element.degree = 0;
  }

  const stamp = ++graph.stamp;
  let visited: usize = 0;
  for (let at = start; at < end; at += 4) {
    const node = nodeAt(at);
    visited += (node.end - node.start) >> 2;
    for (let list = node.start, split = node.split; list < split; list += 4) {
      const element = nodeAt(list);
      element.outside = select(element.outside, element.degree, element.stamp == stamp) + node.weight;
      element.stamp = stamp;
    }
  }
  for (let at = start; at < end; at += 4) prune(graph, nodeAt(at), pivot);
  let degree = 0;
  for (let at = start; at < end; at += 4) {
    if (nodeAt(at).weight) mergeAlike(graph, graph.byHash + 4 * nodeAt(at).outside);
  }
  for (let at = start; at < end; at += 4) degree -= nodeAt(at).weight;

  emit(graph, pivot);
  const left = graph.sparse - graph.done;
  pivot.start = pivot.end = start;
  pivot.degree = degree;
  for (let at = start; at < end; at += 4) {
    const node = nodeAt(at);
    if (!node.weight) continue;
    node.weight = -node.weight;
    node.degree = min(node.degree + degree, left) - node.weight;
    // The two ends of a band then take turns, so that a solve has two chains of dependent steps to overlap.
    link(graph, node, fillScore(node, degree - node.weight), degree <= NARROW_BAND);
    push(pivot, node);
  }
  graph.top = pivot.end;

  const width = <f64>-pivot.weight;
  const below = <f64>degree;
  graph.fill += width * (below + width / 2);
  graph.flops += (width * (below * (below + width) + (width * width) / 3)) / 2;
  // The columns still to come are seldom shorter than this one's score, until they run out of rows.
  graph.fillAhead = (<f64>left * score) / 2;
  graph.flopsAhead = (graph.fillAhead * score) / 3;
  // Once the graph outgrows the caches the ordering can cost more than the factorisations, so its projected work counts.
  graph.visited += <f64>visited;
  graph.flopsAhead += ((graph.visited * graph.sparse) / graph.done) * min(<f64>graph.size / 1e4, 50);
}

export function orderDenseRows(graph: Analysis): void {
  for (let j = graph.size - 1; j >= 0; j--) {
    const node = graph.node(j);
    if (changetype<usize>(node.column)) continue;
    node.degree = min(node.degree, graph.size);
    link(graph, node, node.degree, false);
  }
  while (graph.done < graph.size) emit(graph, takeLeast(graph));
}
