/** Works something out for each node from its operands, and again only where a parameter has changed it. */
import type { Node } from './node.js';

export interface Rules<T> {
  /** The operands whose results `make` needs. */
  operands(node: Node): readonly Node[];
  /** Whatever else the result depends on. It is compared by identity. */
  extra(node: Node): unknown;
  make(node: Node, operands: readonly Node[], results: readonly T[], extra: unknown): T;
}

interface Entry<T> {
  version: number;
  readonly inputs?: readonly unknown[];
  readonly result: T;
}

export const sameItems = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, k) => item === b[k]);

/** The terms of a sum that `wanted` picks, with the sums among them opened up, so that a long chain takes linear time. */
export function termsOf(sum: Node, wanted: (node: Node) => boolean): Node[] {
  const terms: Node[] = [];
  for (const pending = [sum]; pending.length;) {
    const node = pending.pop() as Node;
    // A sum that is used elsewhere too is worked out once, on its own.
    if (node === sum || (node.op === 'sum' && node.uses === 1 && node.size === sum.size))
      for (let k = node.operands.length; k--;) pending.push(node.operands[k]);
    else if (wanted(node)) terms.push(node);
  }
  return terms;
}

export class Evaluator<T> {
  private readonly known = new Map<Node, Entry<T>>();

  constructor(private readonly rules: Rules<T>) {}

  /** A result that has not changed keeps its identity. Chains may be long, so nothing here recurses. */
  get(root: Node): T {
    const { known, rules } = this;
    const version = root.owner?.version ?? 0;
    const current = (node: Node): Entry<T> | undefined => {
      const entry = known.get(node);
      return entry && (entry.version === version || !node.hasParameters) ? entry : undefined;
    };
    const open = (node: Node) => ({ node, operands: rules.operands(node), results: [] as T[] });
    let entry = current(root);
    for (const frames = entry ? [] : [open(root)]; frames.length;) {
      const { node, operands, results } = frames[frames.length - 1];
      if (results.length < operands.length) {
        const next = operands[results.length];
        entry = current(next);
        if (entry) results.push(entry.result);
        else frames.push(open(next));
        continue;
      }
      const extra = rules.extra(node);
      const inputs = node.hasParameters ? [...results, extra] : undefined;
      entry = inputs && known.get(node);
      if (inputs && entry?.inputs && sameItems(inputs, entry.inputs)) entry.version = version;
      else known.set(node, (entry = { version, inputs, result: rules.make(node, operands, results, extra) }));
      frames.pop();
      frames[frames.length - 1]?.results.push(entry.result);
    }
    return (entry as Entry<T>).result;
  }
}
