/** A recorded run as a schedule. Each block reads the state when it did then, so the arithmetic is the same. */
import type { Unit } from '../inclusion/inclusion.js';
import { checkInteger, checkObject } from '../input/check.js';
import { InputError, refuse, show } from '../input/error.js';
import { type Chooser, createSchedule, type Lane, type ReadySchedule, type ScheduleDefinition } from './schedule.js';

/** A result that an iteration took in. */
export interface Activation {
  /** The variable or coupling. */
  readonly name: string;
  /** How many iterations old the state was that it had read. */
  readonly lag: number;
  /** Tells apart the awaited resolvents of a variable or coupling that has several. */
  readonly part?: number;
}

/** The activations of each iteration. */
export type ActivationRecord = readonly (readonly Activation[])[];

/** The lanes of a unit whose blocks at the positions `parts` go their own ways. */
export function lanesOf(unit: Unit, parts: readonly number[]): Lane[] {
  const { name, blocks } = unit;
  if (!parts.length) return [unit];
  const rest = { name, blocks: blocks.filter((_, part) => !parts.includes(part)) };
  return [rest, ...parts.map((part) => ({ name, part, blocks: [blocks[part]] }))];
}

function checkRecord(record: unknown, field: string): ActivationRecord {
  const list = (value: unknown, path: string): unknown[] =>
    Array.isArray(value) ? Array.from(value) : refuse(path, 'an array, as in the record of a result', value);
  return list(record, field).map((activations, n) =>
    list(activations, `${field}[${n}]`).map((activation, index) => {
      const path = `${field}[${n}][${index}]`;
      const { name, lag, part } = checkObject(activation, path, ['name', 'lag', 'part']);
      return {
        name: typeof name === 'string' ? name : refuse(`${path}.name`, 'a string', name),
        lag: checkInteger(lag, `${path}.lag`, 0, n),
        part: part === undefined ? part : checkInteger(part, `${path}.part`, 0),
      };
    }),
  );
}

function replayer(units: readonly Unit[], record: ActivationRecord, field: string): Chooser {
  const keyOf = ({ name, part }: Activation | Lane): string => `${part}:${name}`;
  const first = new Set(record[0]?.map(keyOf));
  const lanes = units.flatMap((unit) =>
    lanesOf(
      unit,
      [...unit.blocks.keys()].filter((part) => first.has(keyOf({ ...unit, part }))),
    ),
  );
  const missing = record.length && lanes.find((lane) => !first.has(keyOf(lane)));
  if (missing) throw new InputError(`${field}[0]`, `expected every block, found no ${show(missing.name)}`);
  const known = new Map(lanes.map((lane) => [keyOf(lane), { lane, taken: -1 }]));
  const starts = record.map((): Lane[] => []);
  const ends = record.map((activations, n) =>
    activations.map((activation, index) => {
      const { name, lag } = activation;
      const path = `${field}[${n}][${index}]`;
      const entry = known.get(keyOf(activation)) ?? refuse(`${path}.name`, 'a block of this problem', name);
      if (n - lag <= entry.taken)
        refuse(`${path}.lag`, `a lag that does not reach back to iteration ${entry.taken}, its last activation`, lag);
      entry.taken = n;
      starts[n - lag].push(entry.lane);
      return entry.lane;
    }),
  );
  return { at: (n) => starts[n] ?? lanes, due: (n) => ends[n] ?? lanes };
}

const replayDefinition: ScheduleDefinition<{ record: ActivationRecord }> = {
  kind: 'replay',
  fields: ['record'],
  bind(parameters, field) {
    const record = checkRecord(parameters.record, `${field}.record`);
    return ({ inclusion }) => replayer(inclusion.units, record, `${field}.record`);
  },
};

/**
 * Repeats the activations and lags of a recorded run, and with the same options its iterates, bit for bit. Past the
 * end of the record every block is active.
 *
 * @example
 * ```ts
 * const { record } = await solveAsync(problem, { record: true });
 * const again = await solveAsync(problem, { schedule: replay({ record }) });
 * ```
 */
export function replay(parameters: { record: ActivationRecord | undefined }): ReadySchedule {
  return createSchedule(replayDefinition, parameters as { record: ActivationRecord });
}
