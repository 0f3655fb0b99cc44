/**
 * Questions and answers as jobs carry them. BullMQ stores JSON, so vectors are their little-endian bytes in Base64.
 * Whatever is read is checked, lengths before contents.
 */
import {
  checkChoice,
  checkInteger,
  checkNumber,
  checkObject,
  checkVector,
  NONNEGATIVE,
  POSITIVE,
  type Range,
} from '../../input/check.js';
import { refuse } from '../../input/error.js';
import { joinVectors } from '../../ir/vectors.js';
import { type Answer, KINDS, type NamedMetric, type Question, type Refusal } from '../model/exchange.js';
import { Metric } from '../model/metric.js';
import { rowsOf } from '../model/vectors.js';
import { MOST_RANK, MOST_WHOLE, TIGHTEST_LOCAL } from '../tuning.js';

/** Changes whenever older workers and coordinators could not read the messages. */
const VERSION = 1;
const ACCURACIES: Range = { min: TIGHTEST_LOCAL, max: 1, text: `a number from ${TIGHTEST_LOCAL} to 1` };
const BOOLEANS = [true, false];

const writeVector = (u: Float64Array): string => Buffer.from(u.buffer, u.byteOffset, u.byteLength).toString('base64');

function readVector(text: unknown, field: string, size: number, range?: Range): Float64Array {
  const vector = new Float64Array(size);
  const fits = typeof text === 'string' && text.length === 4 * Math.ceil(vector.byteLength / 3);
  if (!fits || Buffer.from(vector.buffer).write(text, 'base64') !== vector.byteLength)
    refuse(field, `${size} doubles in Base64`, text);
  return checkVector(vector, field, size, range);
}

function readName(text: unknown, field: string): string {
  return typeof text === 'string' && /^[\w.+-]{1,64}$/.test(text) ? text : refuse(field, 'a short name', text);
}

function readVersioned(message: unknown, field: string): Record<string, unknown> {
  const fields = checkObject(message, field);
  if (fields.version !== VERSION)
    refuse(`${field}.version`, `${VERSION}, as this release of saddleform writes`, fields.version);
  return fields;
}

/** Of a whole curvature only the lower triangle travels. */
function writeMetric({ id, metric: { diagonal, rows, whole } }: NamedMetric): object {
  const entries = joinVectors(whole ? rows.map((row, i) => row.subarray(0, i + 1)) : rows);
  return { id, whole, rank: rows.length, diagonal: writeVector(diagonal), entries: writeVector(entries) };
}

function readMetric(value: unknown, field: string, size: number): NamedMetric {
  const given = checkObject(value, field);
  const whole = checkChoice(given.whole, `${field}.whole`, size <= MOST_WHOLE ? BOOLEANS : [false]);
  const rank = checkInteger(given.rank, `${field}.rank`, whole ? size : 0, whole ? size : MOST_RANK);
  const diagonal = readVector(given.diagonal, `${field}.diagonal`, size, POSITIVE);
  const entries = readVector(given.entries, `${field}.entries`, whole ? (size * (size + 1)) / 2 : rank * size);
  const rows = rowsOf(whole ? new Float64Array(size * size) : entries, size);
  for (let i = 0, at = 0; whole && i < size; i++) for (let j = 0; j <= i; j++) rows[i][j] = rows[j][i] = entries[at++];
  return { id: readName(given.id, `${field}.id`), metric: new Metric(diagonal, rows, whole) };
}

export function writeQuestion({ centre, multiplier, metric, ...rest }: Question): object {
  return {
    ...rest,
    version: VERSION,
    size: centre.length,
    centre: writeVector(centre),
    multiplier: writeVector(multiplier),
    metric: typeof metric === 'object' ? writeMetric(metric) : metric,
  };
}

/** `size` is the shard's own, so no message decides how much is allocated. */
export function readQuestion(message: unknown, size: number): Question | Refusal {
  const given = readVersioned(message, 'question');
  if (checkInteger(given.size, 'question.size') !== size) return { refused: 'size', size };
  const read = typeof given.metric === 'string' ? readName : readMetric;
  return {
    solve: readName(given.solve, 'question.solve'),
    centre: readVector(given.centre, 'question.centre', size),
    multiplier: readVector(given.multiplier, 'question.multiplier', size),
    metric: given.metric === undefined ? undefined : read(given.metric, 'question.metric', size),
    refresh: checkChoice(given.refresh, 'question.refresh', BOOLEANS),
    residual: checkNumber(given.residual, 'question.residual', NONNEGATIVE),
    looseness: checkNumber(given.looseness, 'question.looseness', ACCURACIES),
    tolerance: checkNumber(given.tolerance, 'question.tolerance', ACCURACIES),
  };
}

export function writeAnswer(answer: Answer | Refusal): object {
  if ('refused' in answer) return { ...answer, version: VERSION };
  const { point, subgradient, value, errors, metric } = answer;
  return {
    ...answer,
    version: VERSION,
    point: writeVector(point),
    subgradient: writeVector(subgradient),
    value: Number.isFinite(value) ? value : null,
    errors: writeVector(errors),
    metric: metric && writeMetric(metric),
  };
}

export function readAnswer(message: unknown, size: number): Answer | Refusal {
  const given = readVersioned(message, 'answer');
  if (given.refused === 'metric') return { refused: 'metric' };
  if (given.refused === 'size') return { refused: 'size', size: checkInteger(given.size, 'answer.size') };
  return {
    point: readVector(given.point, 'answer.point', size),
    subgradient: readVector(given.subgradient, 'answer.subgradient', size),
    value: given.value === null ? NaN : checkNumber(given.value, 'answer.value'),
    errors: readVector(given.errors, 'answer.errors', 3, NONNEGATIVE),
    kind: checkChoice(given.kind, 'answer.kind', KINDS),
    metric: given.metric === undefined ? undefined : readMetric(given.metric, 'answer.metric', size),
    fingerprint: readName(given.fingerprint, 'answer.fingerprint'),
  };
}
