/** Says which options on calls had no call to act on. */
import type { Remarks } from '../solver/notes.js';
import type { AsyncSettings } from './options.js';
import type { Supervisor } from './supervisor.js';

export function remarksOnCalls({ schedule, retries }: AsyncSettings, { seen }: Supervisor): Remarks {
  const replayed = schedule && 'kind' in schedule && schedule.kind === 'replay';
  return {
    maxDelay: replayed ? 'not used: the record sets every lag' : !seen.awaited && 'not used: no call was awaited',
    callTimeout: !seen.timed && 'not used: every call ran to its end on this thread, where none can be interrupted',
    retryDelay: !retries && 'not used: there are no retries',
  };
}
