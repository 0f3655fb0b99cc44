/** Skips a build step whose sources have not changed since it last ran. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function filesUnder(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** Runs `build` unless `product` exists and was made from these files and folders as they now are. */
export async function whenStale(
  product: string,
  sources: string[],
  build: (fingerprint: string) => unknown,
): Promise<void> {
  const hash = createHash('sha256');
  for (const file of sources.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  const current = hash.digest('hex');
  const stamp = `build/stamps/${product.replaceAll('/', '-')}`;
  if (existsSync(product) && existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  mkdirSync('build/stamps', { recursive: true });
  rmSync(stamp, { force: true });
  await build(current);
  writeFileSync(stamp, current);
}
