/** Checked parameters that are one number for all coordinates or one for each. */

export type Each = number | Float64Array;

export function entryOf(values: Each, j: number): number {
  return typeof values === 'number' ? values : values[j];
}

export function mapEach(values: Each, change: (value: number) => number): Each {
  return zipEach(values, 0, change);
}

export function zipEach(first: Each, second: Each, join: (a: number, b: number) => number): Each {
  const vector = typeof first === 'number' ? second : first;
  if (typeof vector === 'number') return join(first as number, vector);
  const joined = new Float64Array(vector.length);
  for (let j = 0; j < joined.length; j++) joined[j] = join(entryOf(first, j), entryOf(second, j));
  return joined;
}

export function addEach(first: Each, second: Each): Each {
  if (typeof second !== 'number' && typeof first === 'number') return addEach(second, first);
  if (typeof first === 'number') return first + (second as number);
  if (second === 0) return first;
  // Shifts are as long as the data, and `zipEach` pays for a call at each entry.
  const sum = first.slice();
  if (typeof second !== 'number') for (let j = 0; j < sum.length; j++) sum[j] += second[j];
  else for (let j = 0; j < sum.length; j++) sum[j] += second;
  return sum;
}

export function multiplyEach(first: Each, second: Each): Each {
  if (typeof first === 'number') return typeof second === 'number' ? first * second : multiplyEach(second, first);
  const product = first.slice();
  for (let j = 0; j < product.length; j++) product[j] *= entryOf(second, j);
  return product;
}

export function negateEach(values: Each): Each {
  return mapEach(values, (value) => 0 - value);
}

export function largestOf(values: Each): number {
  if (typeof values === 'number') return values;
  let largest = -Infinity;
  for (let j = 0; j < values.length; j++) largest = Math.max(largest, values[j]);
  return largest;
}

export function smallestOf(values: Each): number {
  return typeof values === 'number' ? values : values.reduce((a, b) => Math.min(a, b), Infinity);
}

export function toVector(values: Each, size: number): Float64Array {
  return typeof values === 'number' ? new Float64Array(size).fill(values) : values;
}
