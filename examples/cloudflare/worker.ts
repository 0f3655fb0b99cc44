/**
 * A Cloudflare Worker that solves whatever problem it is sent, a slice to a request.
 *
 * POST `serialize({ problem, start })`, and get `serialize(result)`. While the status is 'iteration-limit', send the
 * result back as `start`. The Worker keeps nothing between requests.
 */
import { createSolver, deserialize, InputError, type MinimizeProblem, serialize, type Start } from 'saddleform';

/** An isolate has 128 MB for the text, the parsed data, the Wasm memory and the reply together. */
const MAX_BYTES = 4 * 2 ** 20;
const LIMITS = { maxValues: 500_000, maxParts: 20_000 };
const MEMORY_LIMIT = 32 * 2 ** 20;
/** The clock stands still while a Worker computes, so a slice is counted in iterations. */
const MAX_ITERATIONS = 1000;

/** Undefined once the body passes the limit, whatever length its header claimed. */
async function readBody({ body }: Request): Promise<string | undefined> {
  const reader = body?.getReader();
  const decoder = new TextDecoder();
  let text = '';
  for (let bytes = 0, chunk; (chunk = (await reader?.read())?.value);) {
    if ((bytes += chunk.length) > MAX_BYTES) return reader?.cancel().then(() => undefined);
    text += decoder.decode(chunk, { stream: true });
  }
  return text + decoder.decode();
}

function solveSlice(text: string, iterations: number): string {
  // `createSolver` takes every kind of problem, and checks all of it.
  const job = deserialize<{ problem: MinimizeProblem; start?: Start } | null>(text, LIMITS);
  if (!job?.problem) throw new InputError('problem', 'expected a body made by serialize({ problem, start })');
  const maxIterations = Math.min(iterations, MAX_ITERATIONS);
  const solver = createSolver(job.problem, { start: job.start, maxIterations, memoryLimit: MEMORY_LIMIT });
  try {
    return serialize(solver.solve());
  } finally {
    solver.dispose();
  }
}

export default {
  async fetch(request: Request): Promise<Response> {
    if (request.method !== 'POST') {
      const error = 'expected a POST of serialize({ problem, start })';
      return Response.json({ error }, { status: 405, headers: { allow: 'POST' } });
    }
    const text = await readBody(request);
    if (text === undefined) return Response.json({ error: `expected at most ${MAX_BYTES} bytes` }, { status: 413 });
    const iterations = Number(new URL(request.url).searchParams.get('iterations') ?? MAX_ITERATIONS);
    try {
      return new Response(solveSlice(text, iterations), { headers: { 'content-type': 'application/json' } });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return Response.json({ error: error.message, field: error.field }, { status: 400 });
    }
  },
};
