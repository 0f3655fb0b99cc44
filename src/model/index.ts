export { concat, multiply, total } from './expression.js';
export type { AnyExpression, Constraint, Expression } from './expression.js';
export { model } from './model.js';
export type { Model, Parameter } from './model.js';
export type { ModelStart } from './runner.js';
export type { Solution } from './solution.js';
export type { StoredModel } from './stored.js';
export type { Axes, Value } from './types.js';
