/**
 * From a model to the terms of `minimize`. Sparse linear constraints on the same variables become one term, and the
 * variables that only they use become one variable, so that a model stated entry by entry solves like one matrix.
 */
import { member, refuse } from '../input/error.js';
import { applyAdjoint, sparse } from '../linear/index.js';
import type { Operator } from '../operators/define.js';
import { box, linear, scale, separableSum } from '../operators/index.js';
import type { MinimizeProblem, Term } from '../problems/minimize.js';
import { checkRelation, functionsIn, signOf } from './convexity.js';
import { sameItems } from './evaluator.js';
import type { Relation } from './expression.js';
import type { Form, Forms } from './forms.js';
import { type Block, type Layout, Linker } from './links.js';
import { blaming, describe, Node } from './node.js';
import { entryAt } from './values.js';

export interface Requirement extends Relation {
  readonly name?: string;
  /** The constraint that the user holds. */
  readonly handle?: object;
}

/** All that has been said of a model. The variables are their bounds' relations. */
export interface Content {
  readonly variables: readonly Relation[];
  readonly constraints: readonly Requirement[];
  /** `sign` is −1 to maximise. */
  readonly objective?: { readonly node: Node; readonly sign: number };
}

/** A constraint's prices are `factor` times its term's multipliers from `offset`, or times the one price of a `cap`. */
export interface Price {
  readonly term: string;
  readonly offset: number;
  readonly factor: number;
  readonly cap: boolean;
}

export interface Lowered {
  readonly problem: MinimizeProblem;
  /** What the user calls each term. */
  readonly fields: readonly string[];
  readonly prices: ReadonlyMap<Relation, Price>;
  /** The objective's constant. */
  readonly offset: number;
}

export const fieldOf = ({ name, node }: Requirement): string =>
  name === undefined ? `the constraint on ${describe(node)}` : member('constraints', name);

/** Constraints that are lowered to one term. */
interface Group {
  readonly members: Requirement[];
  /** Their expressions, one after the other. */
  node: Node;
  readonly name?: string;
}

/** The structure is settled once. Each `lower` reads the parameters, and what they leave alone keeps its identity. */
export class Lowering {
  readonly layout: Layout;
  private readonly blocks = new Map<Block, Relation[]>();
  private readonly groups: Group[] = [];
  private readonly linker: Linker;
  private readonly names = new Set<string>();
  private readonly memos = new Map<object, Record<string, { inputs: readonly unknown[]; result: unknown }>>();

  constructor(
    readonly content: Content,
    private readonly forms: Forms,
  ) {
    const { variables, constraints, objective } = content;
    const apart = new Set<Node>();
    const sourcesOf = (node: Node): Set<Node> => {
      const form = forms.get(node);
      return new Set([...form.whole, ...forms.census(form)].map(([source]) => source.node));
    };
    // The variables under a function, a set or a map keep their own blocks, for its structure to show.
    const keepApart = (sources: Iterable<Node>): void => {
      for (const source of sources) {
        if (apart.has(source)) continue;
        apart.add(source);
        if (source.op !== 'variable') keepApart(sourcesOf(source.operands[0]));
      }
    };
    const compounds = (sources: Set<Node>): Node[] => [...sources].filter(({ op }) => op !== 'variable');
    if (objective) keepApart(compounds(sourcesOf(objective.node)));
    const merged = constraints.map(({ node, set, name }) => {
      const sources = sourcesOf(node);
      const alone = set || node.curved || compounds(sources).length || (name === undefined && node.op === 'variable');
      return alone ? keepApart(sources) : sources;
    });

    const layout = new Map<Node, { block: Block; offset: number }>();
    let shared: Block | undefined;
    for (const variable of variables) {
      const { node } = variable;
      const open = (): Block => ({ name: this.fresh(node.details.name as string), size: 0 });
      const block = apart.has(node) ? open() : (shared ??= open());
      layout.set(node, { block, offset: block.size });
      block.size += node.size;
      if (!this.blocks.get(block)?.push(variable)) this.blocks.set(block, [variable]);
    }
    this.linker = new Linker(forms, (this.layout = layout));

    const byBlocks = new Map<string, Group>();
    constraints.forEach((constraint, k) => {
      const sources = merged[k];
      const key =
        sources && JSON.stringify([...new Set(Array.from(sources, (node) => layout.get(node)?.block.name))].sort());
      if (key && byBlocks.get(key)?.members.push(constraint)) return;
      // A set that has no name may go directly on its variable, where it holds exactly.
      const name =
        key || constraint.name !== undefined || constraint.node.op !== 'variable'
          ? this.fresh(constraint.name ?? `constraint ${k}`)
          : undefined;
      const group = { members: [constraint], node: constraint.node, name };
      this.groups.push(group);
      if (key) byBlocks.set(key, group);
    });
    for (const group of byBlocks.values()) {
      const nodes = group.members.map(({ node }) => node);
      if (nodes.length > 1)
        group.node = new Node('concat', [nodes.reduce((size, node) => size + node.size, 0)], nodes, {});
    }
  }

  lower(): Lowered {
    const { forms, content } = this;
    const [terms, fields]: [Term[], string[]] = [[], []];
    const prices = new Map<Relation, Price>();
    const state = (field: string, term: () => Term): void => {
      terms.push(blaming(() => field, term));
      fields.push(field);
    };
    for (const relation of content.variables)
      this.checkOrder(relation, () => `the bounds of ${describe(relation.node)}`);
    for (const relation of content.constraints) this.checkOrder(relation, () => fieldOf(relation));
    for (const [block, variables] of this.blocks) {
      if (variables.some(({ lower, upper }) => lower ?? upper))
        state(`the bounds of ${block.name}`, () => ({ fn: this.box(block, variables), of: block.name }));
    }
    for (const group of this.groups) {
      const { members, node, name } = group;
      const [first] = members;
      const field = fieldOf(first);
      const functions = checkRelation(forms, first, field);
      let factor = -1;
      if (functions.size) {
        const sign = signOf(first);
        const room = sign * (forms.offsets.get((first.upper ?? first.lower) as Node)[0] - forms.offsets.get(node)[0]);
        if (room === Infinity) continue;
        const rest = forms.get(node);
        const affine = !!this.linker.get(rest).size;
        // One function is capped as it is. A sum of several is one function of all their arguments.
        const [[fn, weight]] = functions;
        const single = functions.size === 1 && !affine;
        factor = -sign / (single ? weight : 1);
        state(field, () => ({
          ...(single ? this.term(fn, 1, group) : this.sum(group, functions, affine ? rest : undefined, sign)),
          atMost: single ? room / weight : room,
          name,
        }));
      } else if (first.set) state(field, () => ({ fn: first.set as Operator, ...this.argument(node), name }));
      else
        state(field, () => ({
          fn: this.box(group, members, forms.offsets.get(node)),
          of: this.of(forms.get(node)),
          name,
        }));
      let offset = 0;
      for (const member of name === undefined ? [] : members) {
        prices.set(member, {
          term: name as string,
          offset,
          factor: factor * (content.objective?.sign ?? 1),
          cap: functions.size > 0,
        });
        offset += member.node.size;
      }
    }
    const { objective } = content;
    if (objective) {
      const { node, sign } = objective;
      for (const [fn, weight] of functionsIn(forms, node, sign, 'objective'))
        state(describe(fn), () => this.term(fn, weight, objective));
      for (const [block, map] of this.linker.get(forms.get(node)))
        state('objective', () => ({
          fn: this.memo(block, 'cost', [map], () => linear({ coefficients: applyAdjoint(map, [sign]) })),
          of: block.name,
        }));
    }
    const variables = Object.fromEntries(Array.from(this.blocks.keys(), ({ name, size }) => [name, size]));
    return {
      problem: { variables, terms },
      fields,
      prices,
      offset: objective ? forms.offsets.get(objective.node)[0] : 0,
    };
  }

  private checkOrder({ node, lower, upper }: Relation, field: () => string): void {
    if (!lower || !upper || lower === upper) return;
    const [least, most] = [this.forms.offsets.get(lower), this.forms.offsets.get(upper)];
    for (let i = 0; i < node.size; i++)
      if (entryAt(least, i) > entryAt(most, i))
        refuse(field(), `an upper bound of at least ${entryAt(least, i)} for entry ${i}`, entryAt(most, i));
  }

  /** A name that no variable or term has. */
  private fresh(name: string): string {
    while (this.names.has(name)) name += "'";
    this.names.add(name);
    return name;
  }

  private memo<T>(owner: object, purpose: string, inputs: readonly unknown[], make: () => T): T {
    const memos = this.memos.get(owner) ?? {};
    this.memos.set(owner, memos);
    if (!memos[purpose] || !sameItems(memos[purpose].inputs, inputs)) memos[purpose] = { inputs, result: make() };
    return memos[purpose].result as T;
  }

  private of(form: Form): Term['of'] {
    const links = this.linker.get(form);
    if (links.size) return Object.fromEntries(Array.from(links, ([{ name }, map]) => [name, map]));
    // A term needs a variable, even if only to multiply it by zero.
    const [{ name, size }] = this.blocks.keys();
    return { [name]: sparse({ shape: [form.size, size], rows: [], cols: [], values: [] }) };
  }

  private argument(node: Node): Pick<Term, 'of' | 'minus'> {
    const offset = node.hasOffset ? this.forms.offsets.get(node) : undefined;
    const minus = offset && this.memo(node, 'minus', [offset], () => offset.map((entry) => 0 - entry));
    return { of: this.of(this.forms.get(node)), minus };
  }

  private term(node: Node, weight: number, place: object): Term {
    const fn = node.details.fn as Operator;
    const weighted = weight === 1 ? fn : this.memo(node, 'scaled', [weight, place], () => scale(fn, weight));
    return { fn: weighted, ...this.argument(node.operands[0]) };
  }

  /** Σ weight·function, plus `sign` times the affine part of `rest`. */
  private sum(group: Group, functions: Map<Node, number>, rest: Form | undefined, sign: number): Term {
    const { forms } = this;
    const nodes = Array.from(functions.keys(), ({ operands }) => operands[0]);
    const parts = nodes.map((node) => forms.get(node)).concat(rest ?? []);
    const fn = this.memo(group, 'sum', [...functions].flat(), () =>
      separableSum(
        ...Array.from(functions, ([{ details, operands }, weight]) => ({
          fn: scale(details.fn as Operator, weight),
          size: operands[0].size,
        })),
        ...(rest ? [{ fn: linear({ coefficients: sign }), size: 1 }] : []),
      ),
    );
    const minus = nodes
      .flatMap((node) => Array.from(forms.offsets.get(node), (entry) => 0 - entry))
      .concat(rest ? 0 : []);
    return { fn, of: this.of(this.memo(group, 'stack', parts, () => forms.stack(parts))), minus };
  }

  /** The bounds of the relations, one after the other, less `offset`. */
  private box(owner: object, relations: readonly Relation[], offset?: Float64Array): Operator {
    const limits = relations.flatMap(({ lower, upper }) =>
      [lower, upper].map((side) => side && this.forms.offsets.get(side)),
    );
    return this.memo(owner, 'box', [offset, ...limits], () => {
      const size = relations.reduce((sum, { node }) => sum + node.size, 0);
      const [lower, upper] = [-Infinity, Infinity].map((open, side) => {
        if (relations.length === 1 && !relations[0].node.hasOffset && limits[side]?.length !== size)
          return limits[side]?.[0] ?? open;
        const bound = new Float64Array(size);
        let at = 0;
        relations.forEach(({ node }, k) => {
          const limit = limits[2 * k + side];
          for (let i = 0; i < node.size; i++, at++)
            bound[at] = (limit ? entryAt(limit, i) : open) - (offset?.[at] ?? 0);
        });
        return bound;
      });
      return box({ lower, upper });
    });
  }
}
