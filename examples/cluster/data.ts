/** The records of each site: features in very different units, and an outcome that a few of them predict. */
import { logistic, type Term } from 'saddleform';
import { noise } from '../common/noise.js';

export const FEATURES = 40;
export const ROWS = [4000, 8000, 12_000, 16_000];

export function recordsOf(site: number): { X: number[][]; labels: boolean[] } {
  const random = noise(1 + site);
  const unitOf = (j: number): number => 10 ** ((j % 5) - 2);
  const X = Array.from({ length: ROWS[site] }, () => {
    const common = random() + site / 4;
    return Array.from({ length: FEATURES }, (_, j) => unitOf(j) * (random() + common));
  });
  const scoreOf = (row: number[]): number => row[2] - (2 * row[3]) / unitOf(3) + row[4] / unitOf(4);
  return { X, labels: X.map((row) => scoreOf(row) + 2 * (random() + random()) > 0) };
}

export function lossOf(site: number): Term<'w'> {
  const { X, labels } = recordsOf(site);
  return { fn: logistic({ labels }), of: { w: X } };
}
