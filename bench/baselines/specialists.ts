/** Runs specialists.py, where Python has scikit-learn, SciPy and scikit-image. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { once } from '../common/data.js';

const SCRIPT = fileURLToPath(new URL('specialists.py', import.meta.url));

/** One thread, and the kernels that OpenBLAS itself picks for the processor. */
const env = {
  ...process.env,
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
};

/** Debian's packages are for its own Python, which need not be the first on the path. */
const installed = once(() => {
  for (const python of ['python3', '/usr/bin/python3']) {
    const { status, stdout } = spawnSync(python, [SCRIPT], { env, encoding: 'utf8' });
    if (status === 0) return { python, names: stdout.trim().split(' ') };
  }
  return { python: '', names: [] };
});

export interface Specialist {
  readonly name: string;
  readonly ms: number;
  readonly objective: number;
}

export function runSpecialist(problem: string, data: () => unknown): Specialist | undefined {
  const { python, names } = installed();
  if (!names.includes(problem)) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'saddleform-'));
  try {
    const file = join(folder, 'data.json');
    writeFileSync(
      file,
      JSON.stringify(data(), (_, value: unknown) => (value instanceof Float64Array ? [...value] : value)),
    );
    const { status, stdout } = spawnSync(python, [SCRIPT, problem, file], { env, encoding: 'utf8' });
    return status === 0 ? (JSON.parse(stdout) as Specialist) : undefined;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
