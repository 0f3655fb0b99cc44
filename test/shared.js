/** Reference data kept beside the repository. Tests that need it skip, with the reason, where it is absent. */
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

export const dataPath = (name) => fileURLToPath(new URL(`../../shared/data/${name}`, import.meta.url));
export const readJson = (name) => JSON.parse(readFileSync(dataPath(name), 'utf8'));

/** A suite that needs `../shared/data/<folder>`. */
export function describeWithData(folder, title, body) {
  if (existsSync(dataPath(folder))) describe(title, body);
  else it(title, ({ skip }) => skip(`../shared/data/${folder} is absent`));
}
