/** Allocates the records and vectors of an engine (assembly/iteration/engine.ts) for one order of evaluation. */
import { AndersonLayout, EngineLayout, GraphLayout, MetricLayout, Order, VerdictLayout } from '../../build/bindings.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import type { Arena } from './arena.js';

export type OrderCode = (typeof Order)[keyof typeof Order];

export interface Shape {
  readonly order: OrderCode;
  readonly plain: boolean;
  /** Columns of Anderson acceleration, which only the lifted orders cannot do without. */
  readonly memory: number;
  /** The least number of iterations between restarts. */
  readonly period?: number;
}

/** The number of entries of the state that the metric weighs, and of all. */
function stateSize({ n, m }: Pick<Inclusion, 'n' | 'm'>, order: OrderCode): [number, number] {
  const weighed = order === Order.Lifted ? 2 * (n + m) : n + m;
  return [weighed, order === Order.Sequential ? weighed + n : weighed];
}

/** Flat vectors that every order has, with room to spare. */
const VECTORS = 20;

export function engineFootprint(inclusion: Pick<Inclusion, 'n' | 'm'>, { order, memory }: Shape): number {
  const [, length] = stateSize(inclusion, order);
  return 8 * (VECTORS * (inclusion.n + inclusion.m) + (memory ? 2 * memory + 6 : 2) * length);
}

function allocateAnderson(arena: Arena, weighed: number, length: number, memory: number): number {
  if (!memory) return arena.record(AndersonLayout, { length, weighed });
  return arena.record(AndersonLayout, {
    memory,
    length,
    weighed,
    metric: arena.doubles(weighed),
    lastMove: arena.doubles(weighed),
    lastTarget: arena.doubles(length),
    moves: arena.doubles(memory * weighed),
    targets: arena.doubles(memory * length),
    weighted: arena.doubles(weighed),
    gram: arena.doubles(memory * memory),
    cholesky: arena.doubles(memory * memory),
    products: arena.doubles(memory),
    coefficients: arena.doubles(memory),
  });
}

/** Returns the address of the engine's record. `factor` is that of the factorisation, in a lifted order. */
export function allocateEngine(arena: Arena, inclusion: Inclusion, shape: Shape, factor: number): number {
  const { n, m, primals, duals } = inclusion;
  const { order } = shape;
  const [weighed, length] = stateSize(inclusion, order);
  const vector = (needed = true): number => (needed ? arena.doubles(n + m) : 0);
  const parallel = order === Order.Parallel;
  const lifted = order >= Order.Lifted;
  const forwards =
    order !== Order.Paired && (!!inclusion.interaction || inclusion.primals.some((block) => block.forwards.length));
  const metric = arena.record(MetricLayout, {
    weights: vector(),
    steps: vector(),
    base: vector(),
    curvature: arena.doubles(n),
    least: lifted ? vector() : arena.doubles(n),
    slopes: vector(),
    shares:
      order === Order.Sequential && duals.length > 1
        ? arena.doubles(new Float64Array(primals.length + duals.length).fill(1))
        : 0,
    lastPrimal: vector(),
    lastDual: vector(lifted),
    period: shape.period ?? 0,
    caution: 1,
  });
  const verdict = arena.record(VerdictLayout, {
    point: vector(),
    partner: vector(),
    residuals: vector(),
    terms: vector(),
    scratch: vector(),
  });
  return arena.record(EngineLayout, {
    order,
    plain: +shape.plain,
    metric,
    verdict,
    anderson: allocateAnderson(arena, weighed, length, shape.memory),
    graph: lifted
      ? arena.record(GraphLayout, {
          factor,
          anchor: vector(),
          multipliers: vector(),
          image: vector(),
          diagonal: vector(),
        })
      : 0,
    state: arena.doubles(length),
    move: arena.doubles(length),
    argument: vector(),
    output: vector(),
    point: vector(!lifted),
    cross: vector(),
    before: vector(forwards),
    after: vector(forwards),
    origin: vector(parallel),
    used: vector(parallel),
    arrival: vector(parallel),
    partner: vector(parallel),
    interactionBefore: vector(parallel && !!inclusion.interaction),
    interactionAfter: vector(parallel && !!inclusion.interaction),
  });
}
