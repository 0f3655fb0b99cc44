/** Anderson acceleration, type II, as in assembly/methods/anderson.ts but in a metric that is not diagonal. */
import { dot } from '../../ir/vectors.js';
import { addTo, Cholesky, minus } from '../model/vectors.js';
import { ANDERSON_MEMORY, ANDERSON_RIDGE, SETBACK } from '../tuning.js';

/** A plain step: the state to which it leads, its residual, and the metric times that residual. */
export interface Step {
  readonly target: Float64Array;
  readonly residual: Float64Array;
  readonly weighted: Float64Array;
}

export class Anderson {
  /** Differences between successive steps. */
  private columns: Step[] = [];
  private last?: Step;
  private extrapolated = false;

  /** Forgets the history, as a new metric demands. */
  reset(): void {
    this.columns = [];
    this.last = undefined;
    this.extrapolated = false;
  }

  /** The next state. That is the plain step's, unless it may `extrapolate` or an extrapolation has to be undone. */
  next(step: Step, extrapolate: boolean): Float64Array {
    const { last, columns } = this;
    const square = dot(step.residual, step.weighted);
    if (last && this.extrapolated && !(square <= SETBACK ** 2 * dot(last.residual, last.weighted))) {
      this.reset();
      return last.target;
    }
    this.last = step;
    if (last) {
      const change = (field: keyof Step): Float64Array => minus(step[field], last[field]);
      columns.push({ target: change('target'), residual: change('residual'), weighted: change('weighted') });
      if (columns.length > ANDERSON_MEMORY) columns.shift();
    }
    this.extrapolated = extrapolate && !!last && square > 0;
    if (!this.extrapolated) return step.target;
    const products = (u: Float64Array): Float64Array => Float64Array.from(columns, ({ weighted }) => dot(weighted, u));
    const gram = columns.map(({ residual }) => products(residual));
    const ridge = gram.map((row, k) => ANDERSON_RIDGE * square + 1e-12 * row[k]);
    const shares = new Cholesky(gram, ridge).solve(products(step.residual));
    return columns.reduce<Float64Array>(
      (state, { target }, k) => addTo(state, target, -shares[k]),
      step.target.slice(),
    );
  }
}
