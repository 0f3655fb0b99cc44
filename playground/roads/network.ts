/** Braess's network: two routes, each half motorway and half narrow road, and a bridge that joins the narrow halves. */
import type { Link } from '../../examples/traffic/model.js';

/** Nodes count from 1. */
export const PLACES = [
  { name: 'Home', x: 27, y: 130 },
  { name: 'North', x: 160, y: 32 },
  { name: 'South', x: 160, y: 228 },
  { name: 'Work', x: 293, y: 130 },
];

export interface Road extends Link {
  readonly name: string;
}

/** Five minutes, and one more for each hundred cars. */
const narrow = { time: 5, b: 1, capacity: 500, power: 1 };
const wide = (time: number) => ({ time, b: 0, capacity: 1, power: 1 });

export const ROADS: readonly Road[] = [
  { name: 'North lane', from: 1, to: 2, ...narrow },
  { name: 'North motorway', from: 2, to: 4, ...wide(50) },
  { name: 'South motorway', from: 1, to: 3, ...wide(50) },
  { name: 'South lane', from: 3, to: 4, ...narrow },
  { name: 'Bridge', from: 2, to: 3, ...wide(2) },
];
