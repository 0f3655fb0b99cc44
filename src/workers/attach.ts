/** Gives one solve its workers, if it has enough work for them. */
import { InputError, refuse } from '../input/error.js';
import { launch } from './launch.js';
import { MOST_THREADS, Pool, type WorkerPool } from './pool.js';
import type { Job, Workforce } from './workforce.js';
import { alone, type Workload, workloadOf } from './workload.js';

/** A number of threads for one solve, or a pool from `createPool`. */
export type Workers = number | WorkerPool;

function checkWorkers(workers: unknown): number | Pool {
  if (workers instanceof Pool) {
    if (workers.disposed) throw new InputError('options.workers', 'this pool has been disposed of');
    return workers;
  }
  if (typeof workers === 'number' && Number.isInteger(workers) && workers >= 1 && workers <= MOST_THREADS)
    return workers;
  return refuse('options.workers', `a whole number from 1 to ${MOST_THREADS}, or a pool from createPool`, workers);
}

async function hire(workers: number | Pool, workload: Workload): Promise<Workforce> {
  const crew = workers instanceof Pool ? workers.crew : await launch(workers);
  return (
    crew?.employ(workload, !(workers instanceof Pool)) ??
    alone('this runtime has no workers, or cannot import their code')
  );
}

export function attachWorkers(job: Job): Workforce | Promise<Workforce> {
  const workers = checkWorkers(job.workers);
  const workload = workloadOf(job.inclusion, !!job.settings.factorize);
  if (workload.shareable || workload.modules.length) return hire(workers, workload);
  return alone('the problem has too little work that threads could share');
}
