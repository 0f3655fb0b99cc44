/** A shard as its worker holds it: set up once, then asked by any number of solves, one question at a time. */
import { randomUUID } from 'node:crypto';
import { arenaFor, lowerWithin } from '../../api/solve.js';
import { refuse } from '../../input/error.js';
import { dot } from '../../ir/vectors.js';
import { scalarMap } from '../../linear/build.js';
import { Binder } from '../../problems/frontend.js';
import { minimizeFrontend } from '../../problems/minimize.js';
import { checkOptions } from '../../solver/options.js';
import type { Task } from '../../solver/task.js';
import type { Answer, NamedMetric, Question, Refusal } from '../model/exchange.js';
import { Metric } from '../model/metric.js';
import { Penalised, shareOf } from '../model/penalised.js';
import { addTo, minus } from '../model/vectors.js';
import { KEPT_SOLVES, MATERIAL_CHANGE } from '../tuning.js';
import { Curvature } from './curvature.js';
import { fingerprintOf } from './fingerprint.js';
import { nextSlopes, pathSlopes, type Sloped, typicalSlopes } from './slopes.js';
import { resolveSmooth } from './smooth.js';
import { type Standing, Terms } from './terms.js';

/** The shard has no resolvent, so that asking again is pointless. */
export class Unanswerable extends Error {}

type Resolved = Standing & Pick<Answer, 'point' | 'subgradient' | 'value' | 'errors'>;

/** What the worker remembers of one solve. All of it can be lost. */
interface Memory {
  /** The metric that the solve last used or was sent. */
  named?: NamedMetric;
  /** This worker's latest curvature, and where it was taken. */
  curvature?: Metric;
  sloped?: Sloped;
  resolved?: Resolved;
}

function hasChanged(before: Float64Array, after: Float64Array): boolean {
  let [change, size] = [0, 0];
  after.forEach((slope, j) => {
    change += Math.abs(slope - before[j]) / (slope + before[j] || 1);
    if (slope) size++;
  });
  return 2 * change > (MATERIAL_CHANGE * size) / Math.sqrt(size || 1);
}

export class Shard {
  readonly size: number;
  private readonly fingerprint: string;
  private readonly terms: Terms;
  private readonly local?: Penalised;
  private readonly typical?: Float64Array;
  /** The one asked longest ago comes first. */
  private readonly solves = new Map<string, Memory>();

  /** The problem is not copied, since it may fill the machine's memory. */
  constructor(problem: unknown, name: string, memoryLimit?: number) {
    const settings = checkOptions({ memoryLimit });
    const arena = arenaFor(settings);
    try {
      const inclusion = lowerWithin(arena, minimizeFrontend(problem, new Binder()), settings);
      const shared =
        inclusion.units.find((unit) => unit.name === name)?.x ??
        refuse('options.shared', 'the name of a variable of the problem', name);
      this.size = shared.size;
      this.terms = new Terms(arena, inclusion, shared);
      this.fingerprint = fingerprintOf([name, problem]);
      if (this.terms.kind === 'explicit') return;
      this.typical = typicalSlopes(this.terms);
      this.local = new Penalised(arena, inclusion, inclusion.duals, settings);
    } catch (error) {
      arena.release();
      throw error;
    }
  }

  *answer(question: Question): Task<Answer | Refusal> {
    const { terms, fingerprint } = this;
    const memory = this.memoryOf(question.solve);
    const given = question.metric;
    if (typeof given === 'object') memory.named = given;
    else if (given !== undefined && given !== memory.named?.id) return { refused: 'metric' };
    const isFirst = !memory.curvature;
    if (isFirst) yield* this.measure(memory, { values: terms.valuesAt(question.centre) }, 0);
    const metric = (given ? memory.named?.metric : memory.curvature) as Metric;
    const resolved = yield* this.resolve(question, metric, memory.curvature as Metric);
    if (!resolved.subgradient.every(Number.isFinite)) throw new Unanswerable('its gradient is not finite');
    const moved = resolved.point.some((entry, j) => entry !== question.centre[j]);
    if (question.refresh && (moved || !isFirst)) yield* this.measure(memory, resolved, question.residual, resolved);
    const renewed = !given || (question.refresh && memory.curvature !== metric);
    if (renewed) memory.named = { id: randomUUID(), metric: memory.curvature as Metric };
    const { point, subgradient, value, errors } = resolved;
    const named = renewed ? memory.named : undefined;
    return { point, subgradient, value, errors, kind: terms.kind, fingerprint, metric: named };
  }

  close(): void {
    this.terms.arena.release();
  }

  private memoryOf(solve: string): Memory {
    const { solves } = this;
    const memory = solves.get(solve) ?? {};
    solves.delete(solve);
    solves.set(solve, memory);
    if (solves.size > KEPT_SOLVES) solves.delete(solves.keys().next().value as string);
    return memory;
  }

  private *resolve(question: Question, metric: Metric, curvature: Metric): Task<Resolved> {
    const { terms, local } = this;
    const { shared, inclusion } = terms;
    const { centre, multiplier, tolerance } = question;
    if (!local) {
      const { values, value, gradient } = yield* resolveSmooth(terms, question, metric, curvature);
      return { values, value, point: shareOf(values, shared), subgradient: gradient, errors: new Float64Array(3) };
    }
    const links = [{ primal: shared, map: scalarMap(1, shared.size) }];
    const slope = multiplier.map((entry) => -entry);
    const { status, answer, measures } = yield* local.solve([{ links, metric, centre, slope }], tolerance);
    if (status === 'infeasible' || status === 'unbounded') throw new Unanswerable(`its problem is ${status}`);
    if (!(measures.primal + measures.dual < Infinity)) throw new Unanswerable(`its local solve ended '${status}'`);
    const { n, m } = inclusion;
    const [values, multipliers] = [answer.point.slice(0, n + m), answer.partner.slice(0, n + m)];
    values.set(answer.partner.subarray(n, n + m), n);
    multipliers.set(answer.point.subarray(n, n + m), n);
    const point = shareOf(values, shared);
    const move = minus(point, centre);
    return {
      values,
      multipliers,
      point,
      subgradient: addTo(multiplier.slice(), metric.times(move), -1),
      value: measures.objective - dot(slope, point) - metric.square(move) / 2,
      errors: Float64Array.of(measures.primal, measures.dual, measures.gap).map((error) => Math.min(error, 1)),
    };
  }

  /** Takes the curvature at a point, unless its slopes have hardly changed. */
  private *measure(memory: Memory, standing: Standing, residual: number, resolved?: Resolved): Task<void> {
    const { terms } = this;
    const { sloped: last, curvature: old, resolved: before } = memory;
    const sloped = nextSlopes(terms, standing, residual, this.typical, last);
    const curved = terms.inclusion.primals.some(({ forwards }) => forwards.some(({ op }) => !op.affine));
    if (last && old?.rows.length && !curved && !hasChanged(last.slopes, sloped.slopes)) return;
    const curvature = new Curvature(terms, sloped);
    let metric = yield* curvature.metric();
    // Failing that, the shard's own secants on the shared variable are all that there is to go by.
    if (!metric && old && before && resolved) {
      const pushed = minus(resolved.subgradient, before.subgradient);
      metric = new Metric(pathSlopes(old.scales(), minus(resolved.point, before.point), pushed));
    }
    Object.assign(memory, { sloped, resolved, curvature: metric ?? new Metric(curvature.scales()) });
  }
}
