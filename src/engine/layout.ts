/** Allocates the records and vectors that every method has (assembly/state/). */
import {
  AndersonLayout,
  CandidateLayout,
  EngineLayout,
  MetricLayout,
  SideLayout,
  TerminationLayout,
} from '../../build/bindings.js';
import { forwardsOf, type Inclusion, isAbsorbable } from '../inclusion/inclusion.js';
import type { Arena } from '../wasm/arena.js';
import type { Plan, Shape, Sizes } from './method.js';

/** Flat vectors that every method has, near enough to refuse a problem before any is allocated. */
const VECTORS = 20;

/** Without a shape, the least that any method takes. */
export function engineFootprint(sizes: Sizes, shape?: Shape): number {
  const size = sizes.n + sizes.m;
  const length = shape ? shape.method.stateSize(sizes)[1] : size;
  return 8 * (VECTORS * size + (shape?.memory ? 2 * shape.memory + 6 : 2) * length);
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

/** Fills in the shared part of the method's record at `at`. */
export function allocateEngine(arena: Arena, at: number, inclusion: Inclusion, plan: Plan): void {
  const { n, m, primals, duals } = inclusion;
  const { kernel, deferred, factorised } = plan.method;
  const [weighed, length] = plan.method.stateSize(inclusion);
  const vector = (needed = true): number => (needed ? arena.doubles(n + m) : 0);
  const forwards = forwardsOf(inclusion).some(({ forward }) => !factorised || !isAbsorbable(forward));
  // Blocks that are activated apart report their movement at different times, so they share one primal weight.
  const factors = deferred && !factorised && duals.length > 1;
  const metric = arena.record(MetricLayout, {
    coordinatewise: +factorised,
    weights: vector(),
    steps: vector(),
    base: vector(),
    curvature: arena.doubles(n),
    least: factorised ? vector() : arena.doubles(n),
    slopes: vector(),
    blockFactors: factors ? arena.doubles(new Float64Array(primals.length + duals.length).fill(1)) : 0,
    lastPrimal: vector(),
    lastDual: vector(factorised),
    period: plan.period,
    normEstimate: 1,
  });
  arena.core.write(at, EngineLayout, {
    code: arena.core.code(kernel),
    plain: +plan.plain,
    deferred: +deferred,
    metric,
    candidate: arena.record(CandidateLayout, { point: vector(), partner: vector(), image: vector() }),
    termination: arena.record(TerminationLayout, {
      residuals: vector(),
      terms: vector(),
      scratch: arena.doubles(n + m + 1),
      primalSide: arena.bytes(SideLayout.bytes),
      dualSide: arena.bytes(SideLayout.bytes),
    }),
    best: arena.doubles(2 * (n + m)),
    bestTest: arena.bytes(TerminationLayout.bytes),
    anderson: allocateAnderson(arena, weighed, length, plan.memory),
    state: arena.doubles(length),
    move: arena.doubles(length),
    argument: vector(),
    output: vector(),
    cross: vector(),
    before: vector(forwards),
    after: vector(forwards),
    scratch: vector(),
    spare: vector(factorised || factors),
  });
}
