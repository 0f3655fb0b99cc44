/** From the `start` option to a flat point. */
import type { GraphPoint, SavedMetric } from '../engine/engine.js';
import { type Inclusion, PARTS } from '../inclusion/inclusion.js';
import { checkNumber, checkObject, checkVector, isArray, type Range } from '../input/check.js';
import { InputError, member } from '../input/error.js';
import { pooledDoubles } from '../ir/pool.js';
import { areFinite } from '../ir/vectors.js';

const WEIGHTS: Range = { min: 1e-300, max: 1e300, text: 'a number from 1e-300 to 1e300' };

/** The state of a result with one of these statuses has diverged, and is a worse start than zero. */
export const RUN_OFF: readonly unknown[] = ['infeasible', 'unbounded', 'diverged'];

export interface Origin extends GraphPoint {
  readonly metric?: SavedMetric;
}

/** What an earlier result knows beyond its state, provided that it came from a problem of this size. */
function resumed(value: unknown, size: number): Origin | undefined {
  if (value === undefined) return undefined;
  const field = 'options.start.resume';
  const { point, partner, balance, weights } = checkObject(value, field);
  if (!isArray(point) || point.length !== size) return undefined;
  const metric =
    balance === undefined
      ? undefined
      : {
          balance: checkNumber(balance, `${field}.balance`, WEIGHTS),
          weights: weights === undefined ? undefined : checkVector(weights, `${field}.weights`, size, WEIGHTS),
        };
  return {
    point: checkVector(point, `${field}.point`, size),
    partner: checkVector(partner, `${field}.partner`, size),
    metric,
  };
}

/** `origin` if it is a point of this inclusion, and otherwise zero. */
export function usableOrigin({ n, m }: Inclusion, origin: Origin): Origin {
  const { point, partner = point } = origin;
  const usable = point.length === n + m && areFinite(point) && areFinite(partner);
  return usable ? origin : { point: new Float64Array(n + m) };
}

export function originOf({ n, m, units }: Inclusion, start: unknown): Origin {
  if (start === undefined) return { point: pooledDoubles(n + m) };
  const isResult = 'state' in checkObject(start, 'options.start');
  const field = isResult ? 'options.start.state' : 'options.start';
  const { state, resume, status } = start as Record<string, unknown>;
  if (RUN_OFF.includes(status)) return { point: new Float64Array(n + m) };
  const parts = checkObject(isResult ? state : start, field, PARTS);
  const earlier = isResult ? resumed(resume, n + m) : undefined;
  const point = earlier?.point ?? new Float64Array(n + m);
  const byName = new Map(units.map((unit) => [unit.name, unit]));
  let unchanged = true;
  for (const part of PARTS) {
    for (const [name, value] of Object.entries(checkObject(parts[part] ?? {}, `${field}.${part}`))) {
      const path = member(`${field}.${part}`, name);
      const unit = byName.get(name);
      const shaped = part === 'x' ? unit?.x : unit?.v;
      // An earlier result may come from a problem with other terms.
      if (value === undefined || (isResult && part !== 'x' && shaped?.size !== (value as Float64Array | null)?.length))
        continue;
      if (!shaped) throw new InputError(path, `expected the name of a ${part === 'x' ? 'variable' : 'coupling'}`);
      const values = checkVector(value, path, shaped.size);
      const block = unit?.[part];
      if (!block) continue;
      unchanged &&= values.every((entry, j) => entry === point[block.offset + j]);
      point.set(values, block.offset);
    }
  }
  return earlier && unchanged ? earlier : { point };
}
