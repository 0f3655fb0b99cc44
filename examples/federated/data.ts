/** Made-up records for one site: the same sparse law everywhere, and features whose spread differs by site. */
import { noise } from '../common/noise.js';

export const FEATURES = 12;
const LAW = [2, 0, 0, -1.5, 0, 0, 0.7, 0, 0, 0, 1, 0];

export interface Records {
  readonly X: number[][];
  readonly y: number[];
}

export function recordsOf(site: number, rows = 60): Records {
  const random = noise(1000 + site);
  const spread = 1 + (site % 4) / 2;
  const X = Array.from({ length: rows }, () => LAW.map(() => spread * random()));
  return { X, y: X.map((row) => row.reduce((sum, entry, j) => sum + entry * LAW[j], random())) };
}
