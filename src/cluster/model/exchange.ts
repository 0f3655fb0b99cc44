/** What a coordinator asks of a shard f in one round, and what it is told. */
import type { Metric } from './metric.js';

/** An explicit shard is smooth and has no private variable, so that it can be evaluated without a solve. */
export const KINDS = ['explicit', 'smooth', 'nonsmooth'] as const;
export type Kind = (typeof KINDS)[number];

/** A metric, with the name under which both sides remember it. */
export interface NamedMetric {
  readonly id: string;
  readonly metric: Metric;
}

/** Asks for the b that minimises f(b) − ⟨multiplier, b⟩ + ½‖b − centre‖² in the metric. */
export interface Question {
  /** Tells apart the solves that share a worker. */
  readonly solve: string;
  readonly centre: Float64Array;
  readonly multiplier: Float64Array;
  /** Its id alone, if the worker is thought to have it. Without either, the shard's curvature at the centre is used. */
  readonly metric?: NamedMetric | string;
  /** Whether to report the curvature at b. */
  readonly refresh: boolean;
  /** About how far b may yet move, in the metric; 0 if that is not known. */
  readonly residual: number;
  /** An explicit shard may miss b by this share of the residual, or of its own move. At 1 it answers at the centre. */
  readonly looseness: number;
  /** That of any other shard's local solve. */
  readonly tolerance: number;
}

export interface Answer {
  /** b, a subgradient of f at b, and f(b), which is NaN if some function of the shard has no value. */
  readonly point: Float64Array;
  readonly subgradient: Float64Array;
  readonly value: number;
  /** What the termination test left of the local solve: its primal and dual residuals, and its gap. */
  readonly errors: Float64Array;
  readonly kind: Kind;
  /** A new metric, where the question had none, or asked for one and the curvature has changed. */
  readonly metric?: NamedMetric;
  /** A hash of the shard's problem. */
  readonly fingerprint: string;
}

/** Why a question has no answer: the worker lacks the metric that it names, or the shard has another size. */
export type Refusal = { readonly refused: 'metric' } | { readonly refused: 'size'; readonly size: number };
