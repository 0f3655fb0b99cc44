/** The steps of the paper's iteration: the user's, held to their bounds, or derived from the constants. */
import { type Block, type Forward, type Inclusion } from '../inclusion/inclusion.js';
import { InputError, refuse, show } from '../input/error.js';
import { STEP_SHARE_OF_BOUND } from '../ir/tuning.js';
import type { Settings } from './options.js';

export const STEP_NAMES = { x: 'gamma', y: 'mu', z: 'nu', v: 'sigma' } as const;

function constantOf({ op, field, cocoercive }: Forward): number {
  const { cocoercivity, lipschitz } = op.constants?.() ?? {};
  const inverse = (value?: number): number | undefined => (value === undefined ? undefined : 1 / value);
  // A gradient is cocoercive with the inverse of its Lipschitz constant; a cocoercive operator is Lipschitz likewise.
  const constant = cocoercive
    ? (cocoercivity ?? (op.value && inverse(lipschitz)))
    : (lipschitz ?? inverse(cocoercivity));
  if (constant !== undefined && (cocoercive ? constant > 0 : constant < Infinity)) return constant;
  const name = cocoercive ? 'cocoercivity' : 'lipschitz';
  throw new InputError(
    `${field}.${name}`,
    "none is known, and method 'plain' needs it; that is the default with options.steps, and method 'auto' does without",
  );
}

/** The step that the user gives a block at iteration `n`, if any. It must be below `bound`. */
export function givenStep({ steps }: Settings, block: Block, n: number, bound = Infinity): number | undefined {
  const name = STEP_NAMES[block.part];
  const given = steps?.[name];
  if (given === undefined) return undefined;
  const step = typeof given === 'function' ? given(block.unit.name, n) : given;
  if (typeof step === 'number' && step >= 1e-300 && step < bound) return step;
  const range = bound < Infinity ? `above 0 and below the bound ${bound}` : 'that is finite and above 0';
  return refuse(`options.steps.${name}`, `a step ${range} for ${show(block.unit.name)} at iteration ${n}`, step);
}

export class PlainSteps {
  /** 1/(4α) */
  readonly slack: number;
  /** For each primal block, 1/(lip Q + χ + 1/(4α)). The paper's σ exceeds 1/(4α), so steps stay strictly below. */
  private readonly bounds: number[];

  constructor(
    inclusion: Inclusion,
    private readonly settings: Settings,
  ) {
    const total = ({ forwards }: Block, cocoercive: boolean, term: (constant: number) => number): number =>
      forwards.reduce((sum, forward) => sum + (forward.cocoercive === cocoercive ? term(constantOf(forward)) : 0), 0);
    const { primals, interaction } = inclusion;
    const chi = interaction ? constantOf(interaction) : 0;
    this.slack = primals.reduce(
      (most, block) =>
        Math.max(
          most,
          total(block, true, (alpha) => 1 / (4 * alpha)),
        ),
      0,
    );
    this.bounds = primals.map(
      (block) => 1 / (total(block, false, Number) + (block.part === 'x' ? chi : 0) + this.slack),
    );
  }

  of(block: Block, n: number): number {
    const bound = this.bounds[block.index] ?? Infinity;
    return givenStep(this.settings, block, n, bound) ?? Math.min(1, STEP_SHARE_OF_BOUND * bound);
  }
}
