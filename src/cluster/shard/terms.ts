/** A shard's inclusion, with its maps kept in Wasm memory for single products. */
import { Product } from '../../../build/bindings.js';
import { type Block, blocksOf, forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import type { Primitive } from '../../ir/operator.js';
import { dot } from '../../ir/vectors.js';
import { applyForward, applyValue } from '../../wasm/apply.js';
import type { Arena } from '../../wasm/arena.js';
import { install, type Installed } from '../../wasm/install.js';
import type { ProductKind } from '../../wasm/product.js';
import type { Kind } from '../model/exchange.js';
import { shareOf } from '../model/penalised.js';
import { addTo } from '../model/vectors.js';

/** A point of the graph, flat: each block's value, (a, b), and its operator's there, (g, e*). */
export interface Standing {
  readonly values: Float64Array;
  readonly multipliers?: Float64Array;
}

export interface Evaluation extends Standing {
  readonly value: number;
  readonly gradient: Float64Array;
}

export class Terms {
  readonly kind: Kind;
  private readonly installed: Installed = new Map();
  private readonly input: number;
  private readonly output: number;

  constructor(
    readonly arena: Arena,
    readonly inclusion: Inclusion,
    readonly shared: Block,
  ) {
    const blocks = blocksOf(inclusion);
    const smooth = blocks.every(({ resolvent, part }) => (resolvent ? resolvent.forward : part !== 'v'));
    this.kind = !smooth ? 'nonsmooth' : inclusion.primals.length > 1 ? 'smooth' : 'explicit';
    const longest = blocks.reduce((most, { size }) => Math.max(most, size), 0);
    this.input = arena.doubles(longest);
    this.output = arena.doubles(longest);
    // Installing a map checks its entries, so faulty data are refused before any question is taken.
    for (const { links } of inclusion.duals) for (const { map } of links) install(arena, map, this.installed);
  }

  /** A product of a dual block's links: with a flat vector, or for an adjoint with the block's own, added to a flat one. */
  multiply(product: ProductKind, dual: Block, u: Float64Array, out: Float64Array): Float64Array {
    const { arena, input, output } = this;
    const adjoint = product === Product.Adjoint || product === Product.AdjointSquares;
    for (const { primal, map } of dual.links) {
      const target = adjoint ? shareOf(out, primal) : out;
      arena.core.setDoubles(input, adjoint ? u : shareOf(u, primal));
      arena.core.setDoubles(output, target);
      arena.core.exports.multiply(product, install(arena, map, this.installed), output, input);
      target.set(arena.core.doubles(output, target.length));
    }
    return out;
  }

  /** The blocks' values where the shared variable is `w`, and private ones are zero. */
  valuesAt(w: Float64Array): Float64Array {
    const { n, m, duals } = this.inclusion;
    const values = new Float64Array(n + m);
    values.set(w, this.shared.offset);
    for (const dual of duals) {
      const rows = this.multiply(Product.Apply, dual, values, shareOf(values, dual));
      if (dual.constant) addTo(rows, dual.constant, -1);
    }
    return values;
  }

  /** For an explicit shard. */
  evaluate(w: Float64Array): Evaluation {
    const { inclusion, shared } = this;
    const values = this.valuesAt(w);
    const gradient = shared.constant?.map((entry) => -entry) ?? new Float64Array(w.length);
    let value = (inclusion.objectiveOffset ?? NaN) + dot(gradient, w);
    const derive = (op: Primitive, u: Float64Array): Float64Array => {
      if (op.value) value += applyValue(op, u);
      return applyForward(op, u);
    };
    for (const { forward } of forwardsOf(inclusion)) addTo(gradient, derive(forward.op, w));
    for (const block of blocksOf(inclusion)) {
      const slope = block.resolvent && derive(block.resolvent, shareOf(values, block));
      if (slope && block === shared) addTo(gradient, slope);
      else if (slope) this.multiply(Product.Adjoint, block, slope, gradient);
    }
    return { values, value, gradient };
  }
}
