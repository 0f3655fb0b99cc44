/**
 * A lasso over records that never leave their sites. Each site is a process that answers resolvent calls on the
 * loopback interface. One is slow, and one is killed in the middle of the fit and started again.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { l1, minimize, minimizeAsync, proximable, squaredL2 } from 'saddleform';
import { fixed, isScript } from './common/script.js';
import { FEATURES, recordsOf } from './federated/data.js';

export const SITES = 4;
export const WEIGHT = 20;
const SLOW_SITE = 1;
const DOOMED_SITE = 2;

class Site {
  answered = 0;
  failed = 0;
  private port = 0;
  private child?: ChildProcess;

  constructor(private readonly number: number) {}

  async start(): Promise<void> {
    const settings = [this.number, this.port, this.number === SLOW_SITE ? 30 : 0];
    this.child = fork(new URL('federated/site.ts', import.meta.url), settings.map(String));
    [this.port] = (await once(this.child, 'message', { signal: AbortSignal.timeout(60_000) })) as [number];
  }

  async kill(): Promise<void> {
    if (this.child?.kill('SIGKILL')) await once(this.child, 'exit');
  }

  async prox(u: Float64Array, step: number): Promise<number[]> {
    try {
      const body = JSON.stringify({ u: [...u], step });
      const response = await fetch(`http://127.0.0.1:${this.port}/`, { method: 'POST', body });
      if (!response.ok) throw new Error(await response.text());
      const point = (await response.json()) as number[];
      this.answered++;
      return point;
    } catch (error) {
      this.failed++;
      throw error;
    }
  }
}

const penalty = { fn: l1({ weight: WEIGHT }), of: 'w' } as const;

async function fitFederated(sites: readonly Site[]): Promise<Float64Array> {
  const losses = sites.map((site, number) => ({
    name: `site ${number}`,
    fn: proximable({ prox: async (u, step, out) => out.set(await site.prox(u, step)) }),
    of: 'w' as const,
  }));
  let outage: Promise<void> | undefined;
  const { status, iterations, x } = await minimizeAsync(
    { variables: { w: FEATURES }, terms: [penalty, ...losses] },
    {
      callTimeout: 10_000,
      retries: 300,
      retryDelay: 200,
      onProgress({ iteration }) {
        if (iteration < 50 || outage) return;
        console.log(`iteration ${iteration}: killing site ${DOOMED_SITE} and starting it again`);
        outage = sites[DOOMED_SITE].kill().then(() => sites[DOOMED_SITE].start());
      },
    },
  );
  await outage;
  console.log(`status: ${status} after ${iterations} iterations`);
  return x.w;
}

/** The same fit with all records in one place, for comparison only. */
function fitCentrally(): Float64Array {
  const losses = Array.from({ length: SITES }, (_, site) => {
    const { X, y } = recordsOf(site);
    return { fn: squaredL2(), of: { w: X }, minus: y };
  });
  return minimize({ variables: { w: FEATURES }, terms: [penalty, ...losses] }).x.w;
}

if (isScript(import.meta.url)) {
  const sites = Array.from({ length: SITES }, (_, number) => new Site(number));
  try {
    await Promise.all(sites.map((site) => site.start()));
    const federated = await fitFederated(sites);
    sites.forEach(({ answered, failed }, number) =>
      console.log(`site ${number}: ${answered} answers, ${failed} failed calls`),
    );
    console.log(`federated:  ${fixed(federated, 6)}\ncentralised:${fixed(fitCentrally(), 6)}`);
  } finally {
    await Promise.all(sites.map((site) => site.kill()));
  }
}
