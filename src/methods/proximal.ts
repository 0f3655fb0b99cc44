/** The method for a problem that is one prox, such as a projection (assembly/methods/proximal.ts). */
import { EngineLayout } from '../../build/bindings.js';
import type { Method, Proposal } from '../engine/method.js';
import type { Block } from '../inclusion/inclusion.js';

const proximal: Method = {
  name: 'proximal',
  kernel: 'proximalMethod',
  deferred: false,
  factorised: false,
  newtonType: true,
  lean: true,
  stateSize: () => [0, 0],
  allocate: (arena) => ({ at: arena.bytes(EngineLayout.bytes) }),
};

export const proposeProximal: Proposal = (_, { inclusion, run, iterationCost }) => {
  const { primals, duals, interaction } = inclusion;
  const [{ resolvent, forwards }] = primals;
  // A user's resolvent may be inexact, and a separable one leaves a problem that any method solves at once.
  if (run || !resolvent?.steps || resolvent.external || resolvent.separable) return undefined;
  if (interaction || forwards.length || primals.length > 1 || !duals.length) return undefined;
  /** A strictly convex quadratic of the variable itself, with one slope wherever the resolvent takes one step. */
  const isQuadratic = ({ links, resolvent: op }: Block): boolean => {
    const matrix = op?.separable && links.length === 1 && links[0].map.scalar === 1 ? op.affine?.matrix : undefined;
    if (matrix?.scalar !== undefined) return matrix.scalar > 0;
    const slopes = resolvent.steps === 'each' ? matrix?.entries?.().values : undefined;
    return slopes?.length === resolvent.size && slopes.every((slope) => slope > 0);
  };
  if (!duals.every(isQuadratic)) return undefined;
  return { method: proximal, plain: false, memory: 0, period: 0, sweeps: 0, cost: iterationCost };
};
