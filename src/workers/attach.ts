/** Gives one solve its workers, if it has enough work for them. */
import { InputError, refuse } from '../input/error.js';
import { MOST_THREADS, PoolHandle, type WorkerPool } from './create-pool.js';
import { launch } from './launch.js';
import type { LeaseRequest, Lease } from './lease.js';
import { singleThreaded, type Workload, workloadOf } from './workload.js';

/** A number of threads for one solve, or a pool from `createPool`. */
export type Workers = number | WorkerPool;

function checkWorkers(workers: unknown): number | PoolHandle {
  if (workers instanceof PoolHandle) {
    if (workers.disposed) throw new InputError('options.workers', 'this pool has been disposed of');
    return workers;
  }
  if (typeof workers === 'number' && Number.isInteger(workers) && workers >= 1 && workers <= MOST_THREADS)
    return workers;
  return refuse('options.workers', `a whole number from 1 to ${MOST_THREADS}, or a pool from createPool`, workers);
}

async function leaseFrom(workers: number | PoolHandle, workload: Workload): Promise<Lease> {
  const pool = workers instanceof PoolHandle ? workers.pool : await launch(workers);
  return (
    pool?.lease(workload, !(workers instanceof PoolHandle)) ??
    singleThreaded('this runtime has no workers, or cannot import their code')
  );
}

export function attachWorkers(request: LeaseRequest): Lease | Promise<Lease> {
  const workers = checkWorkers(request.workers);
  const workload = workloadOf(request.inclusion, !!request.settings.factorize);
  if (workload.shareable || workload.modules.length) return leaseFrom(workers, workload);
  return singleThreaded('the problem has too little work that threads could share');
}
