/** Allocates the records and vectors that every method has (assembly/state/). */
import {
  AndersonLayout,
  CandidateLayout,
  EngineLayout,
  MetricLayout,
  Readiness,
  SideLayout,
  TerminationLayout,
} from '../../build/bindings.js';
import { forwardsOf, type Inclusion, isAbsorbable } from '../inclusion/inclusion.js';
import type { Arena } from '../wasm/arena.js';
import type { Plan, Shape, Sizes } from './method.js';

/** Flat vectors that a lean method has and that any other has, near enough to refuse a problem before any is allocated. */
const LEAN_VECTORS = 8;
const VECTORS = 20;

/** Without a shape, the least that a splitting method takes. */
export function engineFootprint(sizes: Sizes, shape?: Shape): number {
  const size = sizes.n + sizes.m;
  const length = shape ? shape.method.stateSize(sizes)[1] : size;
  const vectors = shape?.method.lean ? LEAN_VECTORS : VECTORS;
  return 8 * (vectors * size + (shape?.memory ? 2 * shape.memory + 6 : 2) * length);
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

/** The vectors of the metric and of the iteration, which a lean method goes without. */
function allocateSplitting(arena: Arena, at: number, metric: number, inclusion: Inclusion, plan: Plan): void {
  const { n, m, primals, duals } = inclusion;
  const { deferred, factorised } = plan.method;
  const [weighed, length] = plan.method.stateSize(inclusion);
  const vector = (needed = true): number => (needed ? arena.doubles(n + m) : 0);
  const forwards = forwardsOf(inclusion).some(({ forward }) => !factorised || !isAbsorbable(forward));
  // Blocks that are activated apart report their movement at different times, so they share one primal weight.
  const norms = duals.some(({ resolvent }) => resolvent?.norm);
  const factors = deferred && !factorised && (duals.length > 1 || norms);
  arena.core.write(metric, MetricLayout, {
    weights: vector(),
    steps: vector(),
    least: factorised ? vector() : arena.doubles(n),
    blockFactors: factors ? arena.doubles(new Float64Array(primals.length + duals.length).fill(1)) : 0,
    blockNorms: factors ? arena.doubles(primals.length + duals.length) : 0,
    lastPrimal: vector(),
    lastDual: vector(factorised || (factors && norms)),
  });
  arena.core.write(at, EngineLayout, {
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

/** Fills in the shared part of the method's record at `at`. */
export function allocateEngine(arena: Arena, at: number, inclusion: Inclusion, plan: Plan): void {
  const { core } = arena;
  const { n, m } = inclusion;
  const { kernel, deferred, factorised, lean, newtonType } = plan.method;
  const vector = (): number => arena.doubles(n + m);
  const metric = arena.record(MetricLayout, {
    coordinatewise: +factorised,
    base: vector(),
    curvature: arena.doubles(n),
    slopes: vector(),
    period: plan.period,
    normEstimate: 1,
  });
  const [point, partner, residuals, terms] = [vector(), vector(), vector(), vector()];
  core.write(at, EngineLayout, {
    code: core.code(kernel),
    plain: +plan.plain,
    deferred: +deferred,
    readiness: newtonType ? Readiness.Going : Readiness.None,
    metric,
    // The test turns L a into the residuals in place, so a method that has no further use for it needs no other room.
    candidate: arena.record(CandidateLayout, { point, partner, image: lean ? residuals : vector() }),
    termination: arena.record(TerminationLayout, {
      residuals,
      terms,
      scratch: arena.doubles(n + m + 1),
      primalSide: arena.bytes(SideLayout.bytes),
      dualSide: arena.bytes(SideLayout.bytes),
    }),
  });
  if (!lean) return allocateSplitting(arena, at, metric, inclusion, plan);
  // Equilibration needs four vectors, and ends before these are first used.
  const anderson = arena.bytes(AndersonLayout.bytes);
  core.write(at, EngineLayout, { anderson, argument: point, output: partner, move: terms, cross: residuals });
  core.set(metric, MetricLayout.fields.least, terms);
}
