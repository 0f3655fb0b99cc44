/** The lasso with an intercept c: minimise ½‖Xw + c − y‖² + weight·‖w‖₁. */
import { l1, minimize, type Options, squaredL2 } from 'saddleform';

export function fitLasso(X: number[][], y: number[], weight: number, options?: Options) {
  return minimize(
    {
      variables: { w: X[0].length, intercept: 1 },
      terms: [
        { fn: squaredL2(), of: { w: X, intercept: y.map(() => [1]) }, minus: y },
        { fn: l1({ weight }), of: 'w' },
      ],
    },
    options,
  );
}

const dot = (u: number[], w: ArrayLike<number>): number => u.reduce((sum, entry, j) => sum + entry * w[j], 0);

/**
 * How far, at most, a fit's objective is above the least, in plain JavaScript. Any θ with Σθ = 0 and ‖Xᵀθ‖∞ ≤ weight
 * gives the lower bound ⟨θ, y⟩ − ½‖θ‖², and the residual, centred and shrunk, is such a θ.
 */
export function dualityGap(X: number[][], y: number[], weight: number, w: Float64Array, intercept: number) {
  const residual = X.map((row, i) => y[i] - dot(row, w) - intercept);
  const objective = dot(residual, residual) / 2 + weight * w.reduce((sum, entry) => sum + Math.abs(entry), 0);
  const mean = residual.reduce((sum, entry) => sum + entry, 0) / y.length;
  const centred = residual.map((entry) => entry - mean);
  const correlations = Array.from(w, (_, j) =>
    Math.abs(
      dot(
        X.map((row) => row[j]),
        centred,
      ),
    ),
  );
  const shrink = weight / Math.max(weight, ...correlations);
  const theta = centred.map((entry) => shrink * entry);
  return { objective, gap: objective - (dot(theta, y) - dot(theta, theta) / 2) };
}
