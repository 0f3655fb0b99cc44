/** Normal deviates from a seed, so that the samples look the same at every visit. */
export function normals(seed: number): () => number {
  const uniform = (): number => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
