/**
 * The paper's Algorithm 1 on the lasso, with unit steps, in Float64Array loops that allocate nothing. It is run by
 * plain Node in a process that loads no Wasm, since a Wasm memory that grows slows every typed array.
 */
import { flags } from '../common/flags.js';
import { perIteration } from '../common/time.js';
import { wideRegression } from '../problems/regression.js';
import { COUNTS, type Products, ROW_BY_ROW, FOUR_ROWS } from './products.js';

const { rows, cols, values, y: target, weight } = wideRegression(flags.small);
const [x, a, p] = [0, 1, 2].map(() => new Float64Array(cols));
const [y, z, v, b, dual, q, t, e] = Array.from({ length: 8 }, () => new Float64Array(rows));
const [image, pulled] = [new Float64Array(rows), new Float64Array(cols)];

function iterate({ apply, adjoint }: Products): void {
  adjoint(values, pulled, v);
  for (let j = 0; j < cols; j++) {
    const u = x[j] - pulled[j];
    a[j] = u > weight ? u - weight : u < -weight ? u + weight : 0;
    p[j] = u - a[j];
  }
  apply(values, image, x);
  for (let i = 0; i < rows; i++) {
    b[i] = (y[i] + v[i]) / 2;
    dual[i] = image[i] - y[i] - z[i] - target[i] + v[i];
    q[i] = y[i] - b[i] + v[i] - dual[i];
    t[i] = z[i] + v[i] - dual[i];
  }
  apply(values, image, a);
  adjoint(values, pulled, dual);
  let delta = 0;
  let tau = 0;
  for (let j = 0; j < cols; j++) {
    p[j] += pulled[j];
    delta += (x[j] - a[j]) * p[j];
    tau += p[j] * p[j];
  }
  for (let i = 0; i < rows; i++) {
    e[i] = target[i] + b[i] - image[i];
    delta += (y[i] - b[i]) * q[i] + z[i] * t[i] + (v[i] - dual[i]) * e[i];
    tau += q[i] * q[i] + t[i] * t[i] + e[i] * e[i];
  }
  const theta = delta > 0 ? delta / tau : 0;
  for (let j = 0; j < cols; j++) x[j] -= theta * p[j];
  for (let i = 0; i < rows; i++) {
    y[i] -= theta * q[i];
    z[i] -= theta * t[i];
    v[i] -= theta * e[i];
  }
}

function run(products: Products, iterations: number): void {
  for (const part of [x, y, z, v]) part.fill(0);
  for (let n = 0; n < iterations; n++) iterate(products);
}

const results = [ROW_BY_ROW, FOUR_ROWS].map((products) => {
  const ms = perIteration((iterations) => run(products, iterations), COUNTS.few, COUNTS.many);
  run(products, COUNTS.few);
  return { name: products.name, ms, x: [...x] };
});
console.log(JSON.stringify(results));
