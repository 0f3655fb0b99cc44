/** A planted problem as the argument of each entry point that can take it. */
import * as saddleform from 'saddleform';

const { affine, box, linear, quadratic, secondOrderCone } = saddleform;

const identity = (size) => Array.from({ length: size }, (_, i) => Array.from({ length: size }, (__, j) => +(i === j)));
const boxOf = ({ lower, upper }) => ([...lower, ...upper].some(isFinite) ? box({ lower, upper }) : undefined);

function operatorOf({ kind, lower, upper, weight }) {
  if (kind === 'rows') return box({ lower, upper });
  return kind === 'cone' ? secondOrderCone() : saddleform[kind]({ weight });
}

function asQP({ P, q, lower, upper, terms: [rows] }, inRows) {
  const common = { P: P || undefined, q };
  if (!inRows) return { ...common, A: rows.A, lower: rows.lower, upper: rows.upper, bounds: { lower, upper } };
  const A = [...rows.A, ...identity(q.length)];
  return { ...common, A, lower: [...rows.lower, ...lower], upper: [...rows.upper, ...upper] };
}

function asTerms(problem) {
  const { P, q } = problem;
  const own = [boxOf(problem), P && quadratic({ matrix: P }), q.some(Boolean) && linear({ coefficients: q })];
  const isOwn = ({ A }) => String(A) === String(identity(q.length));
  const terms = problem.terms.map((term) => ({
    fn: operatorOf(term),
    of: isOwn(term) ? 'x' : { x: term.A },
    minus: term.b?.some(Boolean) ? term.b : undefined,
  }));
  return { variables: { x: q.length }, terms: [...own.filter(Boolean).map((fn) => ({ fn, of: 'x' })), ...terms] };
}

function asInclusion(problem) {
  const { P, q, terms } = problem;
  const lipschitz = P ? affine({ matrix: P }) : undefined;
  const coupling = (term) => ({ size: term.A.length, of: { x: term.A }, minus: term.b, monotone: operatorOf(term) });
  return {
    variables: { x: { size: q.length, monotone: boxOf(problem), lipschitz, rhs: q.map((cost) => -cost) } },
    couplings: Object.fromEntries(terms.map((term, k) => [`term${k}`, coupling(term)])),
  };
}

const asVI = (problem) => ({
  size: problem.q.length,
  set: boxOf(problem),
  operator: affine({ matrix: problem.P, offset: problem.q }),
});

/** A list of [entry point, function that makes its argument]. */
export function statementsOf(problem) {
  const { terms, skew } = problem;
  const program = !skew && terms.length === 1 && terms[0].kind === 'rows';
  return [
    program && ['solveQP', () => asQP(problem, false)],
    program && ['solveQP', () => asQP(problem, true)],
    !skew && ['minimize', () => asTerms(problem)],
    !terms.length && ['solveVI', () => asVI(problem)],
    ['solve', () => asInclusion(problem)],
  ].filter(Boolean);
}
