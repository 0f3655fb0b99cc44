// What the termination test takes and gives.

/** Entries of `slopes` for coordinates on which the operator is not affine, and for those that it fixes. */
export const CURVED: f64 = -1;
export const PINNED: f64 = Infinity;

/** Facts about the scale of a problem, which equilibration finds before any method runs. */
@unmanaged
export class Scales {
  /** The weights that equilibrate L. Under them, the sizes of different coordinates can be compared. */
  base: usize;
  /** The operator's slope on each coordinate where it is affine. */
  slopes: usize;
  /** Sizes of the data, for problems whose primal or dual solution is zero. */
  primalReference: f64;
  dualReference: f64;
  /** The ratio of the dual to the primal data: the first guess at the primal weight. */
  dataRatio: f64;
  /** 1 when some operator has no zero, so that the dual values of a solution cannot all vanish. */
  zeroFree: i32;
}

/** A point of the graph, as a method hands it over or takes it in. */
@unmanaged
export class Candidate {
  /** (a, e*), and its partner (g, b) with g ∈ A a and e* ∈ B b. */
  point: usize;
  partner: usize;
  /** L a, on the dual side. */
  image: usize;
  /** The largest rounding error in the operators' values, under the base weights. */
  rounding: f64;
  /**
   * The sum of the Fenchel gaps f(a) + f*(g) − ⟨a, g⟩ over the blocks, for a method whose points lie beside the graph,
   * such as an interior point's complementarity. The primal values must still lie in the functions' domains.
   */
  epsilon: f64;
  /** The error in the objective that a refined Newton step predicts from the primal blocks' residuals; or −1. */
  decrement: f64;
  /** 1 when it was found to meet the optimality conditions up to the rounding of its own coordinates. */
  exact: i32;
  /** When a method loads it: 1 if `partner` is known. */
  complete: i32;
  /** 1 when the multiplier of each quadratic row is its gradient at L a − r. */
  tightened: i32;
}

/** The test's own workspace, and its findings. */
@unmanaged
export class Termination {
  tolerance: f64;
  /** (p*, e) */
  residuals: usize;
  /** The sum of the squares of each row's products and forward values. */
  terms: usize;
  scratch: usize;
  /** The largest product, and the largest term of any kind, in primal and in dual units. */
  primalProduct: f64;
  dualProduct: f64;
  primalSize: f64;
  dualSize: f64;
  /** 1 when a user's forward operator is not zero at the point. */
  forced: i32;
  /** The worst relative residuals: of the dual blocks' rows, of the primal blocks' rows, and the duality gap. */
  primal: f64;
  dual: f64;
  gap: f64;
  /** The largest of the three. */
  error: f64;
  objective: f64;
}
