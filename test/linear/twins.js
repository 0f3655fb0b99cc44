/** For each kind of map, a random instance and the matrix that it should be, built naively. */
import { Matrix, MatrixSubView, MatrixTransposeView } from 'ml-matrix';
import ndarray from 'ndarray';
import * as maps from '../../src/linear/index.js';
import { dot, times, transposed } from '../algebra.js';

export const range = (count) => Array.from({ length: count }, (_, k) => k);
export const table = (rows, cols, entry) => range(rows).map((i) => range(cols).map((j) => entry(i, j)));
const matrixProduct = (a, b) => a.map((row) => transposed(b).map((column) => dot(row, column)));
const identity = (size, factor = 1) => table(size, size, (i, j) => (i === j ? factor : 0));
const sides = (random, most = 13) => [random.integer(1, most), random.integer(1, most)];
const pick = (random, choices) => choices[random.integer(0, choices.length - 1)];

/** The matrix of a linear function on `cols` coordinates. */
const matrixOf = (cols, apply) => transposed(identity(cols).map(apply));

function denseTwin(wrap) {
  return (random) => {
    const matrix = random.matrix(...sides(random));
    return { map: wrap(matrix, matrix.length, matrix[0].length), matrix };
  };
}

function triplets(random, [m, n] = sides(random), count = random.integer(0, 2 * m * n)) {
  const list = range(count).map(() => [random.integer(0, m - 1), random.integer(0, n - 1), random.normal()]);
  const matrix = table(m, n, () => 0);
  for (const [i, j, value] of list) matrix[i][j] += value;
  return { shape: [m, n], list, matrix };
}

function fromTriplets({ shape, list, matrix }, order = () => 0) {
  const [rows, cols, values] = range(3).map((k) => list.toSorted(order).map((entry) => entry[k]));
  return { map: maps.sparse({ shape, rows, cols, values }), matrix };
}

function fromCompressed({ shape, list, matrix }, format) {
  const axis = format === 'csr' ? 0 : 1;
  const lines = range(shape[axis]).map((line) => list.filter((entry) => entry[axis] === line));
  const indptr = lines.reduce((starts, line) => [...starts, starts.at(-1) + line.length], [0]);
  const indices = Int32Array.from(lines.flat(), (entry) => entry[1 - axis]);
  return { map: maps.sparse({ shape, format, indptr, indices, data: lines.flat().map((entry) => entry[2]) }), matrix };
}

const outside = {
  zero: () => -1,
  periodic: (at, size) => (at < 0 ? at + size : at - size),
  reflect: (at, size) => (at < 0 ? -1 - at : 2 * size - 1 - at),
  nearest: (at, size) => (at < 0 ? 0 : size - 1),
};

function position(at, size, boundary) {
  if (at >= 0 && at < size) return at;
  return boundary === 'zero' ? -1 : position(outside[boundary](at, size), size, boundary);
}

/** Calls `visit(row, column, value)` for each product in a convolution. */
export function convolutionTerms([height, width], kernel, boundary, visit) {
  table(height, width, (i, j) =>
    table(kernel.length, kernel[0].length, (a, b) => {
      const row = position(i + Math.floor(kernel.length / 2) - a, height, boundary);
      const column = position(j + Math.floor(kernel[0].length / 2) - b, width, boundary);
      if (row >= 0 && column >= 0) visit(i * width + j, row * width + column, kernel[a][b]);
    }),
  );
}

function convolutionTwin(random, shape, kernel) {
  const boundary = pick(random, Object.keys(outside));
  const grid = shape.length === 1 ? [1, ...shape] : shape;
  const matrix = identity(grid[0] * grid[1], 0);
  convolutionTerms(grid, shape.length === 1 ? [kernel] : kernel, boundary, (i, j, value) => (matrix[i][j] += value));
  return { map: maps.convolution({ shape, kernel, boundary }), matrix };
}

const ROOT = Math.sqrt(3);
const FILTERS = {
  haar: [Math.SQRT1_2, Math.SQRT1_2],
  db2: [1 + ROOT, 3 + ROOT, 3 - ROOT, 1 - ROOT].map((tap) => tap / (4 * Math.SQRT2)),
};

function split(line, low) {
  const half = Math.floor(line.length / 2);
  const high = low.toReversed().map((tap, t) => (-1) ** t * tap);
  const filtered = (taps) =>
    range(half).map((k) =>
      dot(
        taps,
        taps.map((_, t) => line[(2 * k + t) % (2 * half)]),
      ),
    );
  return [...filtered(low), ...filtered(high), ...line.slice(2 * half)];
}

function analyse(image, low, levels) {
  if (!levels) return image;
  const once = transposed(transposed(image.map((row) => split(row, low))).map((column) => split(column, low)));
  const [height, width] = [image.length, image[0].length].map((side) => Math.max(1, Math.floor(side / 2)));
  const corner = analyse(
    table(height, width, (i, j) => once[i][j]),
    low,
    levels - 1,
  );
  return once.map((row, i) => row.map((value, j) => corner[i]?.[j] ?? value));
}

function waveletTwin(random, shape) {
  const [height, width] = shape.length === 1 ? [1, ...shape] : shape;
  const family = pick(random, Object.keys(FILTERS));
  const levels = random.integer(1, Math.max(1, Math.floor(Math.log2(Math.max(...shape)))));
  const apply = (u) =>
    analyse(
      table(height, width, (i, j) => u[i * width + j]),
      FILTERS[family],
      levels,
    ).flat();
  return { map: maps.wavelet({ shape, family, levels }), matrix: matrixOf(height * width, apply) };
}

export function matrixFree(matrix) {
  const turned = transposed(matrix);
  return maps.linearMap({
    shape: [matrix.length, turned.length],
    apply: (u, out) => out.set(times(matrix, u)),
    adjoint: (u, out) => out.set(times(turned, u)),
  });
}

function selectionTwin(random, rows, cols) {
  const indices = range(rows).map(() => random.integer(0, cols - 1));
  const matrix = table(rows, cols, (i, j) => +(indices[i] === j));
  return { map: maps.selection({ indices, size: cols }), matrix };
}

/** A random tree of compositions, stacks and transposes with the given shape. */
function tree(random, rows, cols, depth, withCallbacks) {
  const below = (m, n) => tree(random, m, n, depth - 1, withCallbacks);
  const choice = random.integer(0, depth ? 11 : 3);
  if (choice === 0) return fromTriplets(triplets(random, [rows, cols]));
  if (choice === 1) return selectionTwin(random, rows, cols);
  if (choice === 2 && rows === cols) {
    const values = random.vector(rows);
    return { map: maps.diagonal({ values }), matrix: table(rows, cols, (i, j) => (i === j ? values[i] : 0)) };
  }
  if (choice === 4 || choice === 5) {
    const { map, matrix } = below(cols, rows);
    return { map: maps.transpose(map), matrix: transposed(matrix) };
  }
  if (choice === 6 && rows > 1) {
    const cut = random.integer(1, rows - 1);
    const [top, bottom] = [below(cut, cols), below(rows - cut, cols)];
    return { map: maps.vstack(top.map, bottom.map), matrix: [...top.matrix, ...bottom.matrix] };
  }
  if (choice === 7 && cols > 1) {
    const cut = random.integer(1, cols - 1);
    const [left, right] = [below(rows, cut), below(rows, cols - cut)];
    return { map: maps.hstack(left.map, right.map), matrix: left.matrix.map((row, i) => [...row, ...right.matrix[i]]) };
  }
  if (choice === 8) {
    const { map, matrix } = below(rows, cols);
    return { map: maps.compose(-2, map, 0.25), matrix: matrixProduct(identity(rows, -0.5), matrix) };
  }
  if (choice > 8) {
    const middle = pick(random, [rows, cols, random.integer(1, 6)]);
    const [outer, inner] = [below(rows, middle), below(middle, cols)];
    return { map: maps.compose(outer.map, inner.map), matrix: matrixProduct(outer.matrix, inner.matrix) };
  }
  const matrix = random.matrix(rows, cols);
  return { map: withCallbacks ? matrixFree(matrix) : matrix, matrix };
}

const kroneckerProduct = (a, b) => a.flatMap((left) => b.map((right) => left.flatMap((x) => right.map((y) => x * y))));

/** With every kind of pass, and primes that take a convolution. */
const LENGTHS = [1, 2, 3, 8, 16, 30, 47, 49, 53, 64, 67, 106];

function cosineTwin(shape) {
  const line = (n) => table(n, n, (k, j) => Math.sqrt((k ? 2 : 1) / n) * Math.cos((Math.PI * k * (j + 0.5)) / n));
  return { map: maps.dct({ shape }), matrix: shape.map(line).reduce(kroneckerProduct) };
}

function fourierTwin(shape, complex) {
  const [width, height = 1] = shape.toReversed();
  const [size, parts] = [width * height, complex ? 2 : 1];
  const matrix = table(2 * size, parts * size, (row, column) => {
    const [k, j] = [row >> 1, Math.floor(column / parts)];
    const turns = (Math.floor(k / width) * Math.floor(j / width)) / height + ((k % width) * (j % width)) / width;
    return Math.cos(2 * Math.PI * ((turns % 1) + ((row % 2) - (column % parts)) / 4)) / Math.sqrt(size);
  });
  return { map: maps.fourier({ shape, complex }), matrix };
}

/** Twins whose maps must have `entries`. */
export const explicit = {
  number(random) {
    const factor = random.normal();
    return { map: factor, matrix: identity(random.integer(1, 9), factor) };
  },
  rows: denseTwin((matrix) => matrix),
  'typed rows': denseTwin((matrix) => matrix.map((row) => Float64Array.from(row))),
  'rows of several tiles'(random) {
    const matrix = random.matrix(random.integer(30, 70), random.integer(120, 270));
    return { map: matrix, matrix };
  },
  'rows of mostly zeros'(random) {
    const { matrix } = triplets(random, [random.integer(33, 50), random.integer(33, 50)], 60);
    return { map: matrix, matrix };
  },
  dense: denseTwin((matrix, m, n) => maps.dense({ shape: [m, n], values: matrix.flat() })),
  'ml-matrix': denseTwin((matrix) => new Matrix(matrix)),
  'ml-matrix transpose view': denseTwin((matrix) => new MatrixTransposeView(new Matrix(transposed(matrix)))),
  'ml-matrix window': denseTwin(
    (matrix, m, n) => new MatrixSubView(new Matrix(matrix.map((row) => [7, ...row])), 0, m - 1, 1, n),
  ),
  ndarray: denseTwin((matrix, m, n) => ndarray(Float64Array.from(matrix.flat()), [m, n])),
  'ndarray view'(random) {
    const [m, n] = sides(random);
    const map = ndarray(random.vector((2 * m + 1) * (n + 2)), [n + 2, 2 * m + 1])
      .lo(2, 1)
      .step(-1, 2)
      .transpose(1, 0);
    return { map, matrix: table(m, n, (i, j) => map.get(i, j)) };
  },
  triplets: (random) => fromTriplets(triplets(random)),
  'triplets in row order': (random) => fromTriplets(triplets(random), (a, b) => a[0] - b[0] || a[1] - b[1]),
  'triplets in column order': (random) => fromTriplets(triplets(random), (a, b) => a[1] - b[1] || a[0] - b[0]),
  'triplets grouped by row': (random) => fromTriplets(triplets(random), (a, b) => a[0] - b[0]),
  'triplets of a large wide matrix': (random) => fromTriplets(triplets(random, [61, 203], 6000)),
  'triplets of large unsorted rows': (random) => fromTriplets(triplets(random, [3, 400], 900)),
  csr: (random) => fromCompressed(triplets(random), 'csr'),
  'csr of a large wide matrix': (random) => fromCompressed(triplets(random, [61, 203], 6000), 'csr'),
  csc: (random) => fromCompressed(triplets(random), 'csc'),
  diagonal(random) {
    const values = random.vector(random.integer(1, 9));
    return {
      map: maps.diagonal({ values }),
      matrix: identity(values.length).map((row, i) => row.map((one) => one * values[i])),
    };
  },
  selection: (random) => selectionTwin(random, ...sides(random, 5)),
  '1-D differences'(random) {
    const size = random.integer(2, 12);
    return {
      map: maps.differences({ shape: [size] }),
      matrix: table(size - 1, size, (i, j) => (j === i + 1) - (j === i)),
    };
  },
  '2-D differences'(random) {
    const [height, width] = sides(random, 6);
    const apply = (u) => [
      ...table(height, width, (i, j) => (i + 1 < height ? u[(i + 1) * width + j] - u[i * width + j] : 0)).flat(),
      ...table(height, width, (i, j) => (j + 1 < width ? u[i * width + j + 1] - u[i * width + j] : 0)).flat(),
    ];
    return { map: maps.differences({ shape: [height, width] }), matrix: matrixOf(height * width, apply) };
  },
  '1-D convolution': (random) => convolutionTwin(random, [random.integer(1, 20)], random.vector(random.integer(1, 11))),
  '2-D convolution': (random) => convolutionTwin(random, sides(random, 7), random.matrix(...sides(random, 6))),
  'stacks with numbers'(random) {
    const matrix = random.matrix(...sides(random));
    const [m, n] = [matrix.length, matrix[0].length];
    const top = matrix.map((row, i) => [...identity(m, 2)[i], ...row]);
    return { map: maps.vstack(-1, maps.hstack(2, matrix)), matrix: [...identity(m + n, -1), ...top] };
  },
  kronecker(random) {
    const [a, b] = [random.matrix(...sides(random, 5)), triplets(random, sides(random, 5))];
    return { map: maps.kronecker(a, fromTriplets(b).map), matrix: kroneckerProduct(a, b.matrix) };
  },
  'kronecker with a number'(random) {
    const [a, eye] = [random.matrix(...sides(random, 5)), identity(random.integer(1, 4), 2)];
    return random.uniform() < 0.5
      ? { map: maps.kronecker(a, 2), matrix: kroneckerProduct(a, eye) }
      : { map: maps.kronecker(2, a), matrix: kroneckerProduct(eye, a) };
  },
  'tree of matrices': (random) => tree(random, ...sides(random, 6), 3, false),
};

/** Twins whose maps may lack `entries`. */
export const implicit = {
  '1-D wavelet': (random) => waveletTwin(random, [random.integer(1, 35)]),
  '2-D wavelet': (random) => waveletTwin(random, sides(random, 9)),
  '1-D dct': (random) => cosineTwin([pick(random, LENGTHS)]),
  '2-D dct': (random) => cosineTwin(sides(random, 9)),
  'large 2-D dct': () => cosineTwin([53, 3]),
  '1-D fourier': (random) => fourierTwin([pick(random, LENGTHS)], random.uniform() < 0.5),
  '2-D fourier': (random) => fourierTwin(sides(random, 7), random.uniform() < 0.5),
  'matrix-free': denseTwin(matrixFree),
  'tree with callbacks': (random) => tree(random, ...sides(random, 6), 3, true),
};
