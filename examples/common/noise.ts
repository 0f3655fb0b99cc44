/** Uniform on (−1, 1), and the same for a seed on every run. */
export function noise(seed: number): () => number {
  return () => (seed = (seed * 48271) % 2147483647) / 2 ** 30 - 1;
}
