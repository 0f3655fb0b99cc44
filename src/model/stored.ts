/** A model as plain data: its nodes in a list, each after its operands, which it names by their positions. */
import {
  checkChoice,
  checkInteger,
  checkLength,
  checkList,
  checkObject,
  checkVector,
  type Range,
} from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import { checkIndices } from '../linear/shape.js';
import { checkShape } from './axes.js';
import type { Content, Requirement } from './lower.js';
import { type Details, Node, OPERATIONS, type Owner } from './node.js';

/** What `serialize` stores of a model. Its contents are opaque. */
export interface StoredModel {
  readonly graph: object;
}

const VERSION = 1;
const ANY: Range = { min: -Infinity, max: Infinity, text: 'a number' };

export function store({ variables, constraints, objective }: Content, parameters: Iterable<Node>): object {
  const places = new Map<Node, number>();
  const nodes: object[] = [];
  const place = (root?: Node): number | undefined => {
    for (const pending = root ? [root] : []; pending.length;) {
      const node = pending[pending.length - 1];
      const missing = places.has(node) ? [] : node.operands.filter((operand) => !places.has(operand));
      for (const operand of missing) pending.push(operand);
      if (missing.length || places.has(pending.pop() as Node)) continue;
      const { op, axes, operands, details } = node;
      places.set(
        node,
        nodes.push({ op, axes, operands: operands.map((operand) => places.get(operand)), ...details }) - 1,
      );
    }
    return root && places.get(root);
  };
  const relation = ({ name, node, lower, upper, set }: Requirement): object => ({
    name,
    node: place(node),
    lower: place(lower),
    upper: place(upper),
    set,
  });
  for (const parameter of parameters) place(parameter);
  return {
    version: VERSION,
    variables: variables.map(relation),
    constraints: constraints.map(relation),
    objective: objective && { node: place(objective.node), sign: objective.sign },
    nodes,
  };
}

/** Whether a node has the operands that its operation takes. Maps and functions are checked when they are used. */
function isSound({ op, size, operands, details }: Node): boolean {
  const [a, b] = operands;
  const fills = operands.every((operand) => operand.size === size || operand.size === 1);
  if (op === 'variable' || op === 'parameter' || op === 'constant')
    return !a && (op === 'constant' || details.name !== undefined);
  if (!a) return false;
  if (op === 'sum') return fills;
  if (op === 'concat') return operands.reduce((total, operand) => total + operand.size, 0) === size;
  const count = op === 'product' || op === 'quotient' || (op === 'map' && !details.map) ? 2 : 1;
  if (operands.length !== count || b?.hasVariables) return false;
  if (op === 'apply') return size === 1 && !a.curved && !!details.fn;
  return op === 'view' ? a.size === size : count === 1 || op === 'map' || fills;
}

const checkText = (value: unknown, field: string): string | undefined =>
  value === undefined || typeof value === 'string' ? value : refuse(field, 'a string', value);

/** The data may come from anyone. */
export function restore(stored: unknown, owner: Owner): Content & { nodes: Node[] } {
  const graph = checkObject(checkObject(stored, 'stored').graph, 'graph', [
    'version',
    'variables',
    'constraints',
    'objective',
    'nodes',
  ]);
  checkChoice(graph.version, 'graph.version', [VERSION]);
  const nodes: Node[] = [];
  const nodeAt = (place: unknown, field: string): Node => nodes[checkInteger(place, field, 0, nodes.length - 1)];
  checkList(graph.nodes, 'graph.nodes', 'an array').forEach((value, k) => {
    const field = `graph.nodes[${k}]`;
    const given = checkObject(value, field, [
      'op',
      'axes',
      'operands',
      'name',
      'method',
      'values',
      'indices',
      'map',
      'side',
      'fn',
    ]);
    const op = checkChoice(given.op, `${field}.op`, OPERATIONS);
    const operands = checkList(given.operands, `${field}.operands`, 'an array').map((place) =>
      nodeAt(place, `${field}.operands`),
    );
    const details = {
      name: checkText(given.name, `${field}.name`),
      method: checkText(given.method, `${field}.method`),
      map: given.map,
      side: given.side,
      fn: given.fn,
    } as Details;
    const node = new Node(
      op,
      checkShape(given.axes, `${field}.axes`),
      operands,
      details,
      op === 'variable' || op === 'parameter' ? owner : undefined,
    );
    if (!isSound(node)) throw new InputError(field, `expected the operands of a ${op}`);
    if (op === 'constant' || op === 'parameter')
      details.values = checkVector(given.values, `${field}.values`, node.size, op === 'constant' ? ANY : undefined);
    if (op === 'gather' || op === 'scatter') {
      const [count, bound] = op === 'gather' ? [node.size, operands[0].size] : [operands[0].size, node.size];
      checkLength(given.indices, `${field}.indices`, count);
      Object.assign(details, { indices: checkIndices(given.indices as number[], `${field}.indices`, count, bound) });
    }
    nodes.push(node);
  });
  const relations = (list: 'variables' | 'constraints'): Requirement[] =>
    checkList(graph[list], `graph.${list}`, 'an array').map((value, k) => {
      const field = `graph.${list}[${k}]`;
      const given = checkObject(value, field, ['name', 'node', 'lower', 'upper', 'set']);
      const node = nodeAt(given.node, `${field}.node`);
      const [lower, upper] = [given.lower, given.upper].map((place) =>
        place === undefined ? place : nodeAt(place, field),
      );
      if ([lower, upper].some((side) => side && (side.hasVariables || (side.size !== 1 && side.size !== node.size))))
        throw new InputError(field, 'expected bounds that fit the expression');
      return { name: checkText(given.name, `${field}.name`), node, lower, upper, set: given.set as Requirement['set'] };
    });
  const variables = relations('variables');
  const listed = new Set(variables.map(({ node }) => node));
  if (listed.size < variables.length || nodes.some((node) => listed.has(node) !== (node.op === 'variable')))
    throw new InputError('graph.variables', 'expected each variable once');
  const goal =
    graph.objective === undefined ? undefined : checkObject(graph.objective, 'graph.objective', ['node', 'sign']);
  const objective = goal && {
    node: nodeAt(goal.node, 'graph.objective.node'),
    sign: checkChoice(goal.sign, 'graph.objective.sign', [1, -1]),
  };
  if (objective && objective.node.size > 1) throw new InputError('graph.objective', 'expected a scalar');
  return { nodes, variables, constraints: relations('constraints'), objective };
}
