import { createSolver } from 'saddleform';

export const runtime = 'edge';

/** The body's objects are made outside the sandbox, so their prototype is not this code's `Object.prototype`. */
export async function POST(request) {
  const solver = createSolver({ P: [[2]], q: [-10], A: [[1]], upper: [1] });
  solver.update(await request.json());
  const { status, x } = solver.solve();
  solver.dispose();
  return Response.json({ status, x: [...x] });
}
