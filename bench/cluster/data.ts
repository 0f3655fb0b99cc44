/** Shards of a logistic fit, made where they are used, and the loss and its gradient in plain JavaScript. */
import { noise } from '../../examples/common/noise.js';

export interface Part {
  readonly name: string;
  readonly seed: number;
  readonly rows: number;
  readonly features: number;
}

export interface Loss {
  readonly value: number;
  readonly gradient: number[];
  /** The sum of the squares of each gradient's terms. */
  readonly terms: number[];
}

const unitOf = (j: number): number => 10 ** ((j % 7) - 3);

/** Each row is a record's features times its label. They are correlated, and their units span six orders of magnitude. */
export function marginsOf({ seed, rows, features }: Part): Float64Array {
  const random = noise(seed);
  const units = Float64Array.from({ length: features }, (_, j) => unitOf(j));
  const truth = units.map((_, j) => (j % 5 ? 0 : 2 - (j % 3)));
  const values = new Float64Array(rows * features);
  const row = new Float64Array(features);
  let state = Math.imul(seed, 0x9e3779b9);
  for (let at = 0; at < values.length; at += features) {
    const common = 0.5 * random() + 0.05 * (seed % 4);
    let score = 6 * random();
    for (let j = 0; j < features; j++) {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      score += truth[j] * (row[j] = state / 2 ** 31 + common);
    }
    for (let j = 0; j < features; j++) values[at + j] = (score > 0 ? row[j] : -row[j]) * units[j];
  }
  return values;
}

/** Σ log(1 + exp(−⟨row, w⟩)), with no use of the library. */
export function lossAt(values: Float64Array, w: Float64Array): Loss {
  const [gradient, terms] = [new Float64Array(w.length), new Float64Array(w.length)];
  let value = 0;
  for (let at = 0; at < values.length; at += w.length) {
    let margin = 0;
    for (let j = 0; j < w.length; j++) margin += values[at + j] * w[j];
    value += Math.max(-margin, 0) + Math.log1p(Math.exp(-Math.abs(margin)));
    const slope = -1 / (1 + Math.exp(margin));
    for (let j = 0; j < w.length; j++) {
      const term = slope * values[at + j];
      gradient[j] += term;
      terms[j] += term * term;
    }
  }
  return { value, gradient: [...gradient], terms: [...terms] };
}
