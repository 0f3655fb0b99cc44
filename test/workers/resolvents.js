/** Resolvents for workers to load, in Node and in a browser. */

/** Of ½‖u − centre‖². */
export default function pull(u, step, out, { centre }) {
  for (let j = 0; j < u.length; j++) out[j] = (u[j] + step * centre[j]) / (1 + step);
}

const FAULTS = {
  throw() {
    throw new Error('out of order');
  },
  exit: () => (globalThis.process ? process.exit(3) : close()),
  hang() {
    for (;;);
  },
  nan: (out) => out.fill(NaN),
};

/** Fails at a worker's `at`th call. With `once`, a shared buffer, only the first worker to get there fails. */
export function faulty(u, step, out, data) {
  pull(u, step, out, data);
  data.calls = (data.calls ?? 0) + 1;
  if (data.calls === data.at && !(data.once && Atomics.exchange(new Int32Array(data.once), 0, 1)))
    FAULTS[data.fault](out);
}

/** Leaves its worker to die later on, between doing a share of a job and reporting it. */
export function booby(u, step, out) {
  const { sub } = Atomics;
  let shares = 0;
  Atomics.sub = (words, at, count) => (at > 2 && ++shares > 5 ? FAULTS.exit() : sub(words, at, count));
  out.set(u);
}

export async function promised() {}

export const returnedNumber = (u) => u[0] + 1;

export const returned = (u) => u.map(() => 1);

/** Holds its worker from when it sets `gate[0]` until `gate[1]` is set. */
export function gated(u, step, out, data) {
  Atomics.store(data.gate, 0, 1);
  Atomics.wait(data.gate, 1, 0);
  pull(u, step, out, data);
}

/** Throws unless its data have kept their cycle, their shared parts and their every field. */
export function inspecting(u, step, out, data) {
  const { self, image, table, list, bytes } = data;
  const intact = self === data && image.data[3] === 4 && image.stride[0] === 2 && table.get(1) === list;
  if (!intact || list.label !== 'kept' || bytes.buffer.byteLength !== 8) throw new Error('the data were changed');
  pull(u, step, out, data);
}
