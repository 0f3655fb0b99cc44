// The graph of a piecewise affine operator on one coordinate, as consecutive segments. src/engine/graphs.ts writes them.

/**
 * Part of the graph of a derivative, in the plane of a value u (x or b) and a slope y (g or v). On a piece the
 * parameter is u, and y = level + curvature·(u − centre). At a kink, marked by a negative curvature, it is y, and u = level.
 */
@unmanaged
export class Segment {
  lower: f64;
  upper: f64;
  level: f64;
  curvature: f64;
  centre: f64;

  get isKink(): bool {
    return this.curvature < 0;
  }

  neighbour(sign: f64): Segment {
    return changetype<Segment>(changetype<isize>(this) + (sign > 0 ? offsetof<Segment>() : -offsetof<Segment>()));
  }
}
