/** Checked parameters that are one number for all coordinates or one for each. */

export type Each = number | Float64Array;

export function entryOf(values: Each, j: number): number {
  return typeof values === 'number' ? values : values[j];
}

export function mapEach(values: Each, change: (value: number) => number): Each {
  return typeof values === 'number' ? change(values) : values.map(change);
}

export function zipEach(first: Each, second: Each, join: (a: number, b: number) => number): Each {
  if (typeof first === 'number') return mapEach(second, (b) => join(first, b));
  return first.map((a, j) => join(a, entryOf(second, j)));
}

export function addEach(first: Each, second: Each): Each {
  return zipEach(first, second, (a, b) => a + b);
}

export function negateEach(values: Each): Each {
  return mapEach(values, (value) => 0 - value);
}

export function largestOf(values: Each): number {
  return typeof values === 'number' ? values : values.reduce((a, b) => Math.max(a, b), -Infinity);
}

export function smallestOf(values: Each): number {
  return typeof values === 'number' ? values : values.reduce((a, b) => Math.min(a, b), Infinity);
}

export function toVector(values: Each, size: number): Float64Array {
  return typeof values === 'number' ? new Float64Array(size).fill(values) : values;
}
