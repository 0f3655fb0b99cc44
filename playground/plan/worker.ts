import { type LP, type LPResult, solveLP } from 'saddleform';
import { serve } from '../remote/serve.js';

export interface Answer extends LPResult {
  readonly milliseconds: number;
}

const TIME_LIMIT = 2000;

serve<LP, undefined, Answer>((model) => ({
  *run() {
    const before = performance.now();
    const plan = solveLP(model, { timeLimit: TIME_LIMIT });
    yield { ...plan, milliseconds: performance.now() - before };
  },
}));
