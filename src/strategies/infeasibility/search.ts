/**
 * Decides whether a system {x ∈ C, Lx − r ∈ D} has a point, by minimising the squared distance from Lx − r to D over C.
 * The least distance is 0 if it has; if not, the multipliers of the minimum are a certificate.
 */
import { Product } from '../../../build/bindings.js';
import { baseWeights, Probe } from '../../engine/probe.js';
import type { Block, Inclusion } from '../../inclusion/inclusion.js';
import type { Primitive } from '../../ir/operator.js';
import { translated } from '../../operators/internal.js';
import { checkOptions } from '../../solver/options.js';
import { probeEngine } from '../../solver/plan.js';
import { Session } from '../../solver/session.js';
import type { Arena } from '../../wasm/arena.js';
import { CERTIFICATE_CHECK_INTERVAL, RECENTRING_RESIDUAL } from '../tuning.js';
import { findProof, isFeasible } from './check.js';

/** A point of the system, or the normals that prove that there is none. */
export interface Decision {
  readonly point?: Float64Array;
  readonly proof?: Float64Array;
}

/** The least-squares problem, in coordinates whose origin is `centre`. `r` is the constant in those coordinates. */
function leastSquares(system: Inclusion, base: Float64Array, centre: Float64Array, r: Float64Array): Inclusion {
  const moved = (block: Block): Block => {
    const { offset, size, resolvent } = block;
    const part = (flat: Float64Array): Float64Array => flat.subarray(offset, offset + size);
    const set =
      resolvent &&
      translated(
        resolvent,
        part(centre).map((entry) => -entry),
      );
    if (!set || offset < system.n) return { ...block, resolvent: set };
    const args = [set, part(base), { doubles: size }];
    const penalty: Primitive = { kernel: 'penaltyKernel', size, args, steps: set.steps };
    return { ...block, resolvent: penalty, constant: part(r) };
  };
  return { ...system, primals: system.primals.map(moved), duals: system.duals.map(moved) };
}

/** A probe of a system, and its r as a flat vector. */
export function openSystem(arena: Arena, system: Inclusion): [Probe, Float64Array] {
  const r = new Float64Array(system.n + system.m);
  for (const { constant, offset } of system.duals) if (constant) r.set(constant, offset);
  return [new Probe(probeEngine(arena, system)), r];
}

/** Yields the number of iterations that it has taken since it last did. */
export function* search(parent: Arena, system: Inclusion): Generator<number, Decision> {
  const { n, m } = system;
  const arena = parent.child();
  try {
    const [probe, r] = openSystem(arena, system);
    let centre: Float64Array = new Float64Array(n + m);
    let at = probe.resolve(centre);
    if (isFeasible(probe, r, at)) return { point: at };
    const session = new Session(
      arena,
      leastSquares(system, probe.base, centre, r),
      { ...checkOptions(), splitting: true },
      { point: centre },
    );
    // The penalty's own weights are the natural metric.
    baseWeights(session.engine).set(probe.base);
    session.engine.loadMetric({ balance: 1 });
    session.restart({ point: centre });
    for (let total = 0, movedAt = 0; ;) {
      for (const due = total + Math.max(CERTIFICATE_CHECK_INTERVAL, total >> 3); total < due;) {
        const before = session.iterations;
        if (session.advance(due - total, 0)) return {};
        total += session.iterations - before;
        yield session.iterations - before;
      }
      const { primal, dual } = session.engine.measure();
      const { point, partner } = session.engine.answer();
      const latest = centre.map((entry, j) => entry + (j < n ? point : partner)[j]);
      at = probe.resolve(latest);
      const proof = findProof(probe, r, point, at);
      if (proof) return { proof };
      if (isFeasible(probe, r, at)) return { point: at };
      if (Math.max(primal, dual) > RECENTRING_RESIDUAL || total < 2 * movedAt) continue;
      // Multipliers are differences of coordinates, so the rounding of large coordinates hides a small gap. Moving the
      // origin to the current point makes the coordinates small.
      const rows = probe.multiply(Product.Apply, at);
      session.update(
        leastSquares(
          system,
          probe.base,
          at,
          r.map((entry, j) => entry + at[j] - rows[j]),
        ),
      );
      session.restart({
        point: point.fill(0, 0, n),
        partner: partner.map((entry, j) => (j < n ? entry : entry - (at[j] - centre[j]))),
      });
      centre = at;
      movedAt = total;
    }
  } finally {
    arena.release();
  }
}
