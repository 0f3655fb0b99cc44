/** A function of an orthogonal map of a variable has a prox in closed form, so it needs no rows and no multiplier. */
import { Product } from '../../../build/bindings.js';
import type { GraphPoint } from '../../engine/engine.js';
import type { Block, Inclusion } from '../../inclusion/inclusion.js';
import type { Primitive } from '../../ir/operator.js';
import { translated } from '../../operators/internal.js';
import { applyMap } from '../../wasm/product.js';
import { gather } from '../../ir/vectors.js';
import { partOf, rebuild, type Reduction } from './reduction.js';

/** A smooth function is better left to the methods that use its slope. */
function isAbsorbable({ links, resolvent: op }: Block): boolean {
  const [link] = links;
  if (links.length !== 1 || !link.map.orthogonal || link.primal.resolvent) return false;
  return op?.value === 'finite' && !op.forward && !op.external;
}

/** Makes the first such term the resolvent of its variable, if that has none. */
export function absorbOrthogonal(inclusion: Inclusion): Reduction | undefined {
  const rows = inclusion.duals.find(isAbsorbable);
  if (!rows) return undefined;
  const { size, offset, constant } = rows;
  const [{ primal, map }] = rows.links;
  const own = rows.resolvent as Primitive;
  const args = [constant ? translated(own, constant) : own, map, { doubles: size }, { doubles: size }];
  const resolvent: Primitive = { kernel: 'rotationKernel', size, args, steps: 'one', value: 'finite' };
  const length = inclusion.n + inclusion.m;
  const sources = new Int32Array(length - size).map((_, k) => (k < offset ? k : k + size));
  const widened = (flat: Float64Array): Float64Array => {
    const wide = new Float64Array(length);
    wide.set(flat.subarray(0, offset));
    wide.set(flat.subarray(offset), offset + size);
    return wide;
  };
  return {
    inclusion: rebuild(inclusion, (block) => (block === rows ? { size: 0 } : block === primal ? { resolvent } : {})),
    sources,
    enter({ point, partner }): GraphPoint {
      const others = partner && gather(partner, sources);
      others?.set(applyMap(map, Product.Adjoint, partOf(point, rows)), primal.offset);
      return { point: gather(point, sources), partner: others };
    },
    leave(at) {
      const [point, partner] = [widened(at.point), widened(at.partner)];
      const image = applyMap(map, Product.Apply, partOf(point, primal));
      partner.set(constant ? image.map((entry, k) => entry - constant[k]) : image, offset);
      point.set(applyMap(map, Product.Apply, partOf(partner, primal)), offset);
      partOf(partner, primal).fill(0);
      return { point, partner };
    },
    // A finite function has no part in a proof of infeasibility.
    explain: (finding) => (finding.point ? finding : { proof: widened(finding.proof) }),
  };
}
