/** What every step of presolve provides, and a chain of such steps. */
import type { GraphPoint } from '../../engine/engine.js';
import type { Finding } from '../../engine/method.js';
import { type Block, blocksOf, type Inclusion } from '../../inclusion/inclusion.js';
import type { Ending, Status } from '../../solver/result.js';
import type { Origin } from '../../solver/start.js';
import { gather, scatter } from '../../ir/vectors.js';

const FAILURES: readonly Status[] = ['infeasible', 'stalled', 'diverged'];

/** An equivalent inclusion with the same primal coordinates, and the way between the two. No argument is changed. */
export interface Reduction {
  readonly inclusion: Inclusion;
  /** For each of its flat coordinates the one that it stands for, if some have gone. */
  readonly sources?: Int32Array;
  enter(at: GraphPoint): GraphPoint;
  leave(at: Required<GraphPoint>): Required<GraphPoint>;
  /** Left out where a certificate holds for both. */
  explain?(finding: Finding): Finding;
  /** Set where the equivalence is a guess: whether a solution of the reduced inclusion bears it out. */
  confirms?(at: Required<GraphPoint>): boolean;
}

/** Reductions of an inclusion, each of the result of the one before. Only the first may drop coordinates. */
export class Reductions {
  readonly inclusion: Inclusion;

  constructor(
    readonly original: Inclusion,
    readonly steps: readonly Reduction[] = [],
  ) {
    this.inclusion = steps.at(-1)?.inclusion ?? original;
  }

  and(step?: Reduction): Reductions {
    return step ? new Reductions(this.original, [...this.steps, step]) : this;
  }

  /** Whether a point of one reduced inclusion means the same in the other. */
  hasCoordinatesOf(other: Reductions): boolean {
    const [own, others] = [this.steps[0]?.sources, other.steps[0]?.sources];
    if (this.inclusion.rounded || other.inclusion.rounded || own?.length !== others?.length) return false;
    for (let k = 0; own && others && k < own.length; k++) if (own[k] !== others[k]) return false;
    return true;
  }

  /** False if a guess among them may be the cause of how a run ended. */
  confirm({ status, answer }: Ending): boolean {
    const { steps } = this;
    const at = steps.findIndex((step) => step.confirms);
    if (at < 0 || status !== 'solved') return at < 0 || !FAILURES.includes(status);
    return !!steps[at].confirms?.(steps.slice(at + 1).reduceRight((from, step) => step.leave(from), answer));
  }

  enter(origin: Origin): Origin {
    if (!this.steps.length) return origin;
    const { point, partner } = this.steps.reduce((at: GraphPoint, step) => step.enter(at), origin);
    const { metric } = origin;
    const sources = this.steps[0].sources;
    return {
      point,
      partner,
      metric: metric?.weights && sources ? { ...metric, weights: gather(metric.weights, sources) } : metric,
    };
  }

  leave(ending: Ending): Ending {
    const { steps } = this;
    if (!steps.length) return ending;
    const back = (from: Required<GraphPoint>): Required<GraphPoint> =>
      steps.reduceRight((at, step) => step.leave(at), from);
    const resume = Object.assign({ ...ending.resume }, back(ending.resume));
    const { weights } = resume;
    const sources = this.steps[0].sources;
    if (weights && sources) {
      resume.weights = scatter(weights, sources, new Float64Array(resume.point.length).fill(1));
    }
    return {
      ...ending,
      resume,
      answer: ending.answer.point === ending.resume.point ? resume : back(ending.answer),
      finding: ending.finding && steps.reduceRight((found, step) => step.explain?.(found) ?? found, ending.finding),
    };
  }
}

/** The inclusion with the fields that `change` gives for each block. A block whose size becomes 0 goes. */
export function rebuild(inclusion: Inclusion, change: (block: Block) => Partial<Block> | undefined): Inclusion {
  const primals: Block[] = [];
  const duals: Block[] = [];
  let offset = 0;
  for (const old of blocksOf(inclusion)) {
    const block = Object.assign({ ...old }, change(old));
    block.links = block.links.map(({ primal, map }) => ({ primal: primals[primal.index], map }));
    block.offset = offset;
    block.index = primals.length + duals.length;
    offset += block.size;
    if (block.size) (block.part === 'v' ? duals : primals).push(block);
  }
  return { ...inclusion, primals, duals, m: offset - inclusion.n };
}

/** The reduction to an inclusion that differs only in that the variables' normals g are greater by `gains`. */
export function tilting(inclusion: Inclusion, gains: Float64Array): Reduction {
  const plus = (sign: number, partner: Float64Array): Float64Array => {
    const sum = partner.slice();
    for (let j = 0; j < gains.length; j++) sum[j] += sign * gains[j];
    return sum;
  };
  return {
    inclusion,
    enter: ({ point, partner }) => ({ point, partner: partner && plus(1, partner) }),
    leave: ({ point, partner }) => ({ point, partner: plus(-1, partner) }),
  };
}

/** The part of a flat vector that belongs to a block. */
export const partOf = (flat: Float64Array, { offset, size }: Block): Float64Array =>
  flat.subarray(offset, offset + size);
