/**
 * The proximal Newton method, for shards that are all smooth. The coordinator's solve gives a step d from the point z
 * at which their values, gradients e and curvatures M were taken, and the next round tries z + t·d.
 */
import { dot } from '../../ir/vectors.js';
import { minus, plus } from '../model/vectors.js';
import type { Site } from './site.js';
import type { State } from './steps.js';

/** A shard at the start of a step. */
interface Start {
  readonly point: Float64Array;
  readonly gradient: Float64Array;
  readonly value: number;
  readonly step: Float64Array;
  /** Wd, the change of its gradient that its curvature predicts. */
  readonly change: Float64Array;
}

export class Newton {
  private starts: Start[] = [];
  /** ⟨d, Md⟩ and t */
  private square = 0;
  private length = 1;

  /** After a step of another kind. */
  forget(): void {
    this.starts = [];
  }

  /**
   * A shorter step if the last was too long, and otherwise undefined. As d minimises the model, the objective has
   * fallen if the shards have risen above their tangents by less than t⟨d, Md⟩. Near a solution values are too close
   * to tell, and the change of the gradients, ⟨e(z + t·d) − e, d⟩, stands in for twice that rise over t.
   */
  retreat(sites: readonly Site[]): State[] | undefined {
    const { square, length } = this;
    let [rise, size, bend] = [0, 0, 0];
    for (const [k, { gradient, value, step }] of this.starts.entries()) {
      const { answer } = sites[k];
      rise += answer.value - value - length * dot(gradient, step);
      size += Math.abs(value);
      bend += dot(minus(answer.subgradient, gradient), step);
    }
    const share = length * square > 1e-10 * size ? rise / (length * square) : bend / (2 * square);
    if (!(share > 0.9)) return undefined;
    // Along a parabola the best step has a share of a half.
    this.length *= Math.max(0.5 / share, 0.1);
    return this.states();
  }

  /** `points` are the shards' arguments at the coordinator's solution. A step that is `searched` may be retreated from. */
  advance(sites: readonly Site[], points: readonly Float64Array[], searched: boolean): State[] {
    this.starts = sites.map(({ answer: { point, subgradient, value }, metric }, k) => {
      const step = minus(points[k], point);
      return { point, gradient: subgradient, value, step, change: metric.curve(step) };
    });
    this.square = sites.reduce((sum, { metric }, k) => sum + metric.square(this.starts[k].step), 0);
    this.length = 1;
    const states = this.states();
    if (!searched) this.forget();
    return states;
  }

  /**
   * Each multiplier is the gradient that the curvature predicts. A shard with private variables takes its resolvent
   * there, which makes the round one of Peaceman–Rachford splitting. That converges as fast, without a search.
   */
  private states(): State[] {
    return this.starts.map(({ point, gradient, step, change }) => ({
      centre: plus(point, step, this.length),
      multiplier: plus(gradient, change, this.length),
    }));
  }
}
