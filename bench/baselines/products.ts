/** out ← Mu and out ← Mᵀu in JavaScript, for a matrix stored by rows. */
type Product = (values: Float64Array, out: Float64Array, u: Float64Array) => void;

export interface Products {
  readonly name: string;
  readonly apply: Product;
  readonly adjoint: Product;
}

/** The lengths of the two runs whose difference is timed. */
export const COUNTS = { few: 10, many: 60 };

export const ROW_BY_ROW: Products = {
  name: 'a row to a pass',
  apply(values, out, u) {
    const cols = u.length;
    for (let i = 0, at = 0; i < out.length; i++, at += cols) {
      let total = 0;
      for (let j = 0; j < cols; j++) total += values[at + j] * u[j];
      out[i] = total;
    }
  },
  adjoint(values, out, u) {
    const cols = out.length;
    out.fill(0);
    for (let i = 0, at = 0; i < u.length; i++, at += cols) {
      const weight = u[i];
      for (let j = 0; j < cols; j++) out[j] += weight * values[at + j];
    }
  },
};

/** Blocked as our kernels are. The number of rows is a multiple of four. */
export const FOUR_ROWS: Products = {
  name: 'four rows to a pass',
  apply(values, out, u) {
    const cols = u.length;
    for (let i = 0; i < out.length; i += 4) {
      let a = 0,
        b = 0,
        c = 0,
        d = 0;
      for (let j = 0, at = i * cols; j < cols; j++, at++) {
        const entry = u[j];
        a += values[at] * entry;
        b += values[at + cols] * entry;
        c += values[at + 2 * cols] * entry;
        d += values[at + 3 * cols] * entry;
      }
      out[i] = a;
      out[i + 1] = b;
      out[i + 2] = c;
      out[i + 3] = d;
    }
  },
  adjoint(values, out, u) {
    const cols = out.length;
    out.fill(0);
    for (let i = 0; i < u.length; i += 4) {
      const a = u[i],
        b = u[i + 1],
        c = u[i + 2],
        d = u[i + 3];
      for (let j = 0, at = i * cols; j < cols; j++, at++) {
        out[j] += a * values[at] + b * values[at + cols] + c * values[at + 2 * cols] + d * values[at + 3 * cols];
      }
    }
  },
};
