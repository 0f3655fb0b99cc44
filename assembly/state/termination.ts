// What the termination test takes and gives.

/** Entries of `slopes` for coordinates on which the operator is not affine, and for those that it fixes. */
export const CURVED: f64 = -1;
export const PINNED: f64 = Infinity;

/** Facts about the scale of a problem, which equilibration finds before any method runs. */
@unmanaged
export class Scales {
  /** The weights that equilibrate L. Under them, the sizes of different coordinates can be compared. */
  base: usize;
  /** About the diagonal of the affine operators' matrices. */
  curvature: usize;
  /** The operator's slope on each coordinate where it is affine. */
  slopes: usize;
  /** The root mean square of the primal and of the dual data. */
  primalReference: f64;
  dualReference: f64;
  /** A typical datum as a share of each. A few huge data, such as prohibitive costs, make it small. */
  primalShare: f64;
  dualShare: f64;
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
  /**
   * The error in the objective that a refined Newton step predicts from the primal blocks' residuals; or −1.
   * It is infinite for a point that the method knows to be unsound.
   */
  decrement: f64;
  /** 1 when it was found to meet the optimality conditions up to the rounding of its own coordinates. */
  exact: i32;
  /** 1 when its b is L a − r itself. It then has no `image`, and the test of a large one needs less memory. */
  tight: i32;
  /** An earlier point of the run, or 0; and the factor that takes the move since then to the distance still to go. */
  earlier: usize;
  extrapolation: f64;
  /** When a method loads it: 1 if `partner` is known. */
  complete: i32;
}

/** Sizes in primal or in dual units, under the base weights. */
@unmanaged
export class Side {
  /** Of the largest product in any row, and of the largest row. */
  product: f64;
  largest: f64;
  /** Of the data, and of a typical datum. */
  data: f64;
  typical: f64;
  /** The least size of a row that has no data of its own. */
  floor: f64;
}

/** The test's own workspace, and its findings. */
@unmanaged
export class Termination {
  tolerance: f64;
  /** (p*, e) */
  residuals: usize;
  /** The sum of the squares of each row's terms. */
  terms: usize;
  scratch: usize;
  primalSide: Side;
  dualSide: Side;
  /** 1 when a user's forward operator is not zero at the point. */
  forced: i32;
  /** 1 when L a − r lies outside the domain of some averaged function, whose rows are then constraints. */
  outside: i32;
  /** The worst relative residuals: of the dual blocks' rows, of the primal blocks' rows, and the objective's error. */
  primal: f64;
  dual: f64;
  gap: f64;
  /** The largest of the three. */
  error: f64;
  /** Their sum, by which points are ranked. The objective's error counts for at most 1, past which it says nothing. */
  merit: f64;
  objective: f64;
  /** The share of the objective's error that is the Fenchel gap of norms. */
  normShare: f64;
}
