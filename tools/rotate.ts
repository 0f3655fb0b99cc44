/**
 * Moves the test of each `for` loop to its end. V8 hoists a computation out of a loop only if every exit comes after
 * it, so with the test on top it would work out every address and constant again on each turn.
 */
import { ForStatement, Node, type Source } from 'assemblyscript';

/** for (first; test; next) body  →  { first; if (test) do body while (next, test); } */
function rotated({ initializer, condition, incrementor, body, range }: ForStatement, test = condition as never): Node {
  const again = incrementor ? Node.createCommaExpression([incrementor, test], range) : test;
  const loop = Node.createIfStatement(test, Node.createDoStatement(body, again, range), null, range);
  return Node.createBlockStatement(initializer ? [initializer, loop] : [loop], range);
}

function visit(node: object): void {
  for (const [name, child] of Object.entries(node) as [string, unknown][]) {
    if (!(child instanceof Node) && !Array.isArray(child)) continue;
    visit(child);
    if (child instanceof ForStatement && child.condition) Object.assign(node, { [name]: rotated(child) });
  }
}

export function rotateLoops(sources: readonly Source[]): void {
  for (const source of sources) if (!source.isLibrary) visit(source.statements);
}
