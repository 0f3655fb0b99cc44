/** How an operator from another entry point brings a method of its own, which this one then need not carry. */
import type { Primitive } from '../ir/operator.js';
import type { Statement } from '../problems/frontend.js';
import type { Task } from '../solver/task.js';
import type { AsyncSettings } from './options.js';
import type { Supervisor } from './supervisor.js';

/** The whole of a minimisation, or undefined if its problem or options call for the usual methods. */
export type Takeover = <Answer>(
  statement: Statement<Answer>,
  settings: AsyncSettings,
  supervisor: Supervisor,
) => Task<Answer> | undefined;

export interface Distributed extends Primitive {
  readonly takeOver: Takeover;
}

export function takeoverOf({ model }: Statement<unknown>): Takeover | undefined {
  const ops = [...model.variables, ...model.couplings].flatMap(({ summands }) => summands.map(({ op }) => op));
  return ops.find((op): op is Distributed => 'takeOver' in op)?.takeOver;
}
