/**
 * From a model to the engine's inclusion. A coupling's y and z become primal blocks linked by −Id, and compound
 * operators are taken apart into further blocks until only kernels are left.
 */
import { InputError } from '../input/error.js';
import type { Bound, Primitive } from '../ir/operator.js';
import { AVERAGED_BLOCK_SIZE } from '../ir/tuning.js';
import { composeMaps, scalarMap, scaleMap } from '../linear/build.js';
import { zeroPoint } from '../operators/internal.js';
import { applyValue } from '../wasm/apply.js';
import type { Block, Forward, Inclusion, Link, Part, Unit } from './inclusion.js';
import type { Coupling, Model, Summand } from './model.js';

const hasResolvent = (op: Primitive): boolean => !!op.steps && !op.preferForward && !isMatrix(op);

/** An affine operator that mixes coordinates, which a factorisation can absorb. */
const isMatrix = (op: Primitive): boolean => !!op.affine?.matrix && !op.separable;

/** Sets, then other nonsmooth terms, claim a block's resolvent first: the answer satisfies that one exactly. */
const rank = ({ op }: Summand): number => (op.form ? 3 : op.forward ? 2 : op.value === 'indicator' ? 0 : 1);

function needsForward({ op, field }: Summand): Primitive {
  const primitive = op.form ? op.direct?.() : op;
  if (primitive?.forward) return primitive;
  throw new InputError(
    field,
    'expected a smooth function or a single-valued operator, found one that needs the monotone slot',
  );
}

/** Whether an operator is single-valued, so that a forward slot may hold it. */
function isSmooth(op: Bound): boolean {
  if (!op.form) return !!op.forward;
  if (op.form === 'composed') return isSmooth(op.inner);
  return op.form === 'sum' ? op.parts.every(isSmooth) : op.form === 'parallel' && op.parts.some(isSmooth);
}

class Lowering {
  readonly primals: Block[] = [];
  readonly duals: Block[] = [];
  objectiveOffset = 0;
  minimises = true;

  /** `literal` keeps every slot, and every y and z, as the paper has them. */
  constructor(private readonly literal: boolean) {}

  block(unit: Unit, part: Part, size: number, links: Link[] = [], constant?: Float64Array, internal = false): Block {
    const block: Block = {
      size,
      offset: 0,
      index: 0,
      part,
      unit,
      resolvent: undefined,
      forwards: [],
      constant,
      links,
      internal,
      averaged: false,
    };
    (part === 'v' ? this.duals : this.primals).push(block);
    unit.blocks.push(block);
    return block;
  }

  forward(op: Primitive, field: string, cocoercive: boolean): Forward {
    if (!op.value) this.minimises = false;
    return { op, field, cocoercive };
  }

  /** Adds a sum of operators to a primal block. */
  attachAll(block: Block, summands: readonly Summand[]): void {
    const ordered = summands.length > 1 ? [...summands].sort((a, b) => rank(a) - rank(b)) : summands;
    for (const summand of ordered) {
      const { op, field, slot } = summand;
      if (slot && slot !== 'monotone' && !isSmooth(op)) needsForward(summand);
      const direct = this.literal && slot ? (op.form ? op.direct?.() : op) : undefined;
      if (direct && slot !== 'monotone')
        block.forwards.push(this.forward(needsForward(summand), field, slot === 'cocoercive'));
      else if (direct && !block.resolvent && (direct.steps || direct.affine?.matrix?.entries))
        this.resolve(block, direct);
      else if (direct)
        throw new InputError(
          field,
          "expected an operator with a resolvent under method 'plain', found one that needs a forward slot",
        );
      else this.attach(block, op, field);
    }
  }

  /** A new primal block that carries `summands`, as a link that subtracts it. */
  slack(unit: Unit, part: Part, size: number, summands: readonly Summand[]): Link {
    const primal = this.block(unit, part, size);
    this.attachAll(primal, summands);
    return { primal, map: scalarMap(-1, size) };
  }

  /** Adds the term op(Σ links − minus), and returns the dual block of its multiplier. */
  couple(
    unit: Unit,
    op: Bound,
    field: string,
    links: Link[],
    minus: Float64Array | undefined,
    internal: boolean,
  ): Block {
    const { size } = op;
    if (op.form === 'parallel') {
      // A Moreau envelope is one smooth kernel, which needs no z.
      const envelope = !this.literal && op.parts.every((part) => !part.form && hasResolvent(part)) && op.direct?.();
      if (envelope) return this.couple(unit, envelope, field, links, minus, internal);
      const [first, ...others] = op.parts;
      const slacks = others.map((part) => this.slack(unit, 'z', size, [{ op: part, field }]));
      return this.couple(unit, first, field, [...links, ...slacks], minus, internal);
    }
    if (op.form === 'image') {
      const primal = this.block(unit, 'y', op.inner.size);
      this.attach(primal, op.inner, field);
      return this.block(unit, 'v', size, [...links, { primal, map: scaleMap(-1, op.map) }], minus);
    }
    if (!op.form && hasResolvent(op) && !this.literal) {
      const dual = this.block(unit, 'v', size, links, minus, internal && op.value === 'finite');
      this.resolve(dual, op);
      return dual;
    }
    const slack = this.slack(unit, 'y', size, [{ op, field }]);
    return this.block(unit, 'v', size, [...links, slack], minus);
  }

  private resolve(block: Block, op: Primitive): void {
    if (!op.value) this.minimises = false;
    block.resolvent = op;
  }

  private attach(block: Block, op: Bound, field: string): void {
    const { unit, size } = block;
    if (op.form === 'sum')
      return this.attachAll(
        block,
        op.parts.map((part) => ({ op: part, field })),
      );
    if (!op.form) {
      if (op.affine && !op.affine.matrix) return this.addConstant(block, op);
      if (!hasResolvent(op)) return void block.forwards.push(this.forward(op, field, !!op.value));
      if (!block.resolvent) return this.resolve(block, op);
    }
    if (op.form === 'composed') this.couple(unit, op.inner, field, [{ primal: block, map: op.map }], op.minus, true);
    else this.couple(unit, op, field, [{ primal: block, map: scalarMap(1, size) }], undefined, false);
  }

  /** A constant operator is part of s. */
  private addConstant(block: Block, op: Primitive): void {
    const offset = op.affine?.offset;
    const { constant } = block;
    if (offset) block.constant = offset.map((entry, j) => (constant ? constant[j] : 0) - entry);
    if (op.value) this.objectiveOffset += applyValue(op, new Float64Array(op.size));
    else this.minimises = false;
  }
}

function lowerCoupling(lowering: Lowering, coupling: Coupling, literal: boolean): Unit {
  const { name, size, minus, summands, parallel, anonymous } = coupling;
  const unit: Unit = { name, kind: 'coupling', blocks: [] };
  const links = coupling.links.map(({ variable, map }) => ({ primal: lowering.primals[variable], map }));
  if (parallel) {
    links.push(lowering.slack(unit, 'z', size, parallel));
    unit.z = links[links.length - 1].primal;
  }
  const [first] = summands;
  if (summands.length === 1 && !(first.slot && literal)) {
    const { op, field, slot } = first;
    if (slot && slot !== 'monotone' && !isSmooth(op)) needsForward(first);
    if (anonymous && !minus && op.form === 'composed' && links.every(({ map }) => map.scalar !== undefined)) {
      const merged = links.map(({ primal, map }) => ({ primal, map: composeMaps(op.map, map) }));
      lowering.couple(unit, op.inner, field, merged, op.minus, true);
    } else {
      unit.v = lowering.couple(unit, op, field, links, minus, false);
      // The links that lowering added subtract the paper's y and z.
      for (let k = links.length; k < unit.v.links.length; k++) {
        const { primal, map } = unit.v.links[k];
        if (map.scalar === -1) unit[primal.part] ??= primal;
      }
    }
  } else {
    const slack = lowering.slack(unit, 'y', size, summands);
    unit.y = slack.primal;
    unit.v = lowering.block(unit, 'v', size, [...links, slack], minus);
  }
  if (literal && unit.v && !unit.z) {
    // With no D side at all, Dm = {0}⁻¹.
    const slack = lowering.slack(unit, 'z', size, [{ op: zeroPoint(size), field: name, slot: 'monotone' }]);
    unit.z = slack.primal;
    (unit.v.links as Link[]).push(slack);
  }
  return unit;
}

/**
 * The bound on the objective already covers what the rows of a function can cost, and holding the worst of very many to
 * the tolerance takes far longer and gains nothing. A constraint's rows are never averaged.
 */
function markAveraged(duals: readonly Block[]): void {
  for (const dual of duals) {
    const { value, external, forward } = dual.resolvent ?? {};
    // A user's function is never evaluated outside its domain.
    if (dual.size <= AVERAGED_BLOCK_SIZE || !(value === 'finite' || (value === 'extended' && !external))) continue;
    dual.averaged = true;
    if (!forward && value === 'finite')
      for (const { primal } of dual.links) primal.averaged = primal.size > AVERAGED_BLOCK_SIZE / 2;
  }
}

export function lower(model: Model, literal: boolean): Inclusion {
  const lowering = new Lowering(literal);
  const units = model.variables.map(({ name, size, rhs }) => {
    const unit: Unit = { name, kind: 'variable', blocks: [] };
    unit.x = lowering.block(unit, 'x', size, [], rhs);
    return unit;
  });
  const { primals, duals } = lowering;
  model.variables.forEach(({ summands }, index) => lowering.attachAll(primals[index], summands));
  for (const coupling of model.couplings) units.push(lowerCoupling(lowering, coupling, literal));
  const interaction =
    model.interaction && lowering.forward(needsForward(model.interaction), model.interaction.field, false);
  let offset = 0;
  for (let index = 0; index < primals.length + duals.length; index++) {
    const block = index < primals.length ? primals[index] : duals[index - primals.length];
    block.index = index;
    block.offset = offset;
    offset += block.size;
  }
  if (lowering.minimises) markAveraged(duals);
  const n = duals[0]?.offset ?? offset;
  const objectiveOffset = lowering.minimises ? lowering.objectiveOffset : undefined;
  return { primals, duals, n, m: offset - n, units, interaction, objectiveOffset };
}
