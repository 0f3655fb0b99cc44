/** Seeded numbers, and the reference data kept beside the repository. */
import { existsSync } from 'node:fs';

export function seeded(seed: number): { uniform(): number; normal(): number } {
  const uniform = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

export const vector = (size: number, entry: (index: number) => number): Float64Array =>
  new Float64Array(size).map((_, index) => entry(index));

export function sum(count: number, term: (index: number) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += term(index);
  return total;
}

export const dot = (u: ArrayLike<number>, v: ArrayLike<number>): number => sum(u.length, (k) => u[k] * v[k]);

export const once =
  <T>(make: () => T, made?: T): (() => T) =>
  () =>
    (made ??= make());

/** The folder of that name. Where it is absent, the suite says so and ends. */
export function dataFolder(name: string): URL {
  const folder = new URL(`../../../shared/data/${name}/`, import.meta.url);
  if (existsSync(folder)) return folder;
  console.log(`Skipped: ../shared/data/${name} is absent.`);
  process.exit();
}
