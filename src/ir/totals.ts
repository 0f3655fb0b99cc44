/** Coordinates whose sum is fixed, as a simplex's is. A constant in a matrix between two such groups moves no solution. */
import type { Csr } from './map.js';
import type { Primitive } from './operator.js';

export interface Group {
  readonly first: number;
  readonly size: number;
  readonly total: number;
}

/** The groups of a set whose coordinates begin at `first`. */
export function groupsOf(op: Primitive | undefined, first: number): Group[] {
  const structure = op?.value === 'indicator' && !op.separable ? op.structure?.() : undefined;
  if (structure?.kind === 'parts')
    return structure.parts.flatMap((part) => groupsOf(part, (first += part.size) - part.size));
  if (!op || structure?.kind !== 'lifted' || structure.extra) return [];
  return structure.terms.flatMap(({ op: { size, bounds }, rows: { values }, minus }) => {
    const total = bounds?.lower;
    const sums = size === 1 && values.length === op.size && values.every((entry) => entry === 1) && !minus?.[0];
    return sums && typeof total === 'number' && total === bounds?.upper ? { first, size: op.size, total } : [];
  });
}

/** The block of a matrix between two groups, as views of its rows; undefined unless all its entries are stored. */
function blockOf({ starts, indices, values }: Csr, rows: Group, { first, size }: Group): Float64Array[] | undefined {
  const block = [];
  for (let i = rows.first; i < rows.first + rows.size; i++) {
    const at = starts[i] + indices.subarray(starts[i], starts[i + 1]).indexOf(first);
    if (at < starts[i] || at + size > starts[i + 1] || indices[at + size - 1] !== first + size - 1) return undefined;
    block.push(values.subarray(at, at + size));
  }
  return block;
}

/** A copy of the matrix in which `choose` says what to subtract from each pair of full blocks that mirror each other. */
export function lessConstants(
  csr: Csr,
  groups: readonly Group[],
  choose: (upper: Float64Array[], lower: Float64Array[], rows: Group, columns: Group) => number[],
): Csr {
  const copy = { ...csr, values: csr.values.slice() };
  const byFirst = new Map(groups.map((group) => [group.first, group]));
  for (const rows of groups) {
    for (const j of csr.indices.subarray(csr.starts[rows.first], csr.starts[rows.first + 1])) {
      const columns = j > rows.first && byFirst.get(j);
      const upper = columns && blockOf(copy, rows, columns);
      const lower = upper && blockOf(copy, columns, rows);
      if (!lower) continue;
      choose(upper, lower, rows, columns).forEach((constant, side) => {
        for (const row of side ? lower : upper) for (let k = 0; k < row.length; k++) row[k] -= constant;
      });
    }
  }
  return copy;
}
