/**
 * Infeasibility detection: the search for a certificate, beside a run. It has engines of its own, so the run's
 * iterates never depend on it. It is given iterations only at checkpoints: many if the run looks as if it had no
 * solution, else few or none.
 */
import type { Engine } from '../../engine/engine.js';
import type { Finding } from '../../engine/method.js';
import { extentOf, hasRunOff } from '../../engine/probe.js';
import type { Inclusion } from '../../inclusion/inclusion.js';
import { withinMemory } from '../../input/error.js';
import type { Detect, Detector } from '../../solver/detector.js';
import { type Arena, withArena } from '../../wasm/arena.js';
import {
  CONVERGED_RESIDUAL,
  EARLY_RUN_ITERATIONS,
  FINAL_SEARCH_ITERATIONS,
  LONG_RUN_ITERATIONS,
  LONG_RUN_SEARCH_SHARE,
  SUSPECT_ERROR_SHARE,
  SUSPECT_GROWTH,
} from '../tuning.js';
import { findProof, isFeasible, normalised } from './check.js';
import { openSystem, search } from './search.js';
import { dualSystem, primalSystem } from './systems.js';

function* investigate(arena: Arena, inclusion: Inclusion): Generator<number, Finding | undefined> {
  const { proof, point } = yield* search(arena, primalSystem(inclusion));
  if (!point) return proof && { proof: normalised(proof) };
  const system = dualSystem(inclusion);
  const direction = (yield* search(arena, system)).proof;
  return direction && { proof: normalised(direction.subarray(system.n)), point };
}

/** The certificate that a method's suspicion leads to, if it passes the same checks as one from a search. */
function confirm(parent: Arena, inclusion: Inclusion, suspicion: Finding): Finding | undefined {
  return withArena((arena) => {
    const [probe, r] = openSystem(arena, primalSystem(inclusion));
    if (!suspicion.point) {
      const proof = findProof(probe, r, suspicion.proof);
      return proof && { proof: normalised(proof) };
    }
    const point = probe.resolve(suspicion.point);
    if (!isFeasible(probe, r, point)) return undefined;
    const system = dualSystem(inclusion);
    const guess = new Float64Array(system.n + system.m);
    guess.set(suspicion.proof, system.n);
    const direction = findProof(...openSystem(arena, system), guess);
    return direction && { proof: normalised(direction.subarray(system.n)), point };
  }, parent.child());
}

class CertificateSearch implements Detector {
  finding?: Finding;
  private work?: Generator<number, Finding | undefined>;
  private spent = 0;
  private allowed = 0;
  /** The error, and the sizes of the primal and the dual iterate, at the last checkpoint. */
  private last = [Infinity, Infinity, Infinity];

  constructor(
    private readonly arena: Arena,
    private readonly inclusion: Inclusion,
  ) {
    this.work = investigate(arena, inclusion);
  }

  /** Whether it has iterations left to take. */
  get busy(): boolean {
    return !!this.work && this.spent < this.allowed;
  }

  /** Looks at a run after `iterations`, or for the `last` time. */
  inspect(engine: Engine, iterations: number, last: boolean): void {
    if (!this.work) return;
    const { primal, dual } = engine.measure();
    // A method that finds certificates of its own has converged to a solution instead, however large.
    if (engine.workspace.suspicion && Math.max(primal, dual) <= CONVERGED_RESIDUAL) return;
    const now = [Math.max(primal, dual), ...extentOf(engine)];
    const [stuck, ...grown] = now.map((size, k) => size > (k ? SUSPECT_GROWTH : SUSPECT_ERROR_SHARE) * this.last[k]);
    const suspicious = stuck && grown.includes(true) && (iterations >= EARLY_RUN_ITERATIONS || hasRunOff(engine));
    const share = suspicious ? 1 : iterations < LONG_RUN_ITERATIONS ? 0 : LONG_RUN_SEARCH_SHARE;
    this.allowed = Math.max(this.allowed, last ? Math.max(iterations, FINAL_SEARCH_ITERATIONS) : share * iterations);
    this.last = now;
  }

  verify(suspicion: Finding): void {
    this.finding ??= withinMemory(() => confirm(this.arena, this.inclusion, suspicion));
  }

  /** Takes one slice of its iterations. */
  step(): void {
    const result = withinMemory(() => this.work?.next());
    if (result && !result.done) return void (this.spent += result.value);
    this.finding = result?.value;
    this.work = undefined;
  }

  /** Frees its engines. */
  close(): void {
    this.work?.return(undefined);
  }
}

export const detectInfeasibility: Detect = (arena, inclusion) => new CertificateSearch(arena, inclusion);
