/** Finds each solver's best time on a contest, and prints the comparison. */
import { type SolverName, US } from '../solvers/index.js';
import { failed, isolate, type Outcome } from './child.js';
import { attempt, type Attempt, type Contest, DIRECT, type Score } from './contest.js';
import { flags } from './flags.js';
import { writePlot } from './plot.js';
import { duration, figure, printTable, printHeadlines, type Row, type Headline } from './table.js';

type Run = Attempt & { readonly cap: number; readonly outcome: Outcome<Score> };
type Try = (formulation: string, tolerance?: number, cap?: number) => Promise<Run>;

/** The runs that the table shows, each of which counts, and those that the plot shows. */
interface Entry {
  readonly shown: readonly Run[];
  readonly curve: readonly Run[];
}

const timeTo = (accuracy: number, { outcome }: Run): number =>
  failed(outcome) || outcome.error > accuracy ? Infinity : outcome.ms;
const errorOf = ({ outcome }: Run): number => (failed(outcome) ? Infinity : outcome.error);

/** The quickest run that is accurate enough, or else the most accurate. */
const bestOf = (accuracy: number, runs: readonly Run[]): Run =>
  runs.toSorted((a, b) => timeTo(accuracy, a) - timeTo(accuracy, b) || errorOf(a) - errorOf(b) || 0)[0];

async function enterOurs({ accuracy, tolerance, plot }: Contest, formulations: string[], run: Try): Promise<Entry> {
  const runs = [];
  for (const formulation of formulations) runs.push(await run(formulation));
  const shown = [bestOf(accuracy, runs)];
  const { formulation } = shown[0];
  if (tolerance) shown.push(await run(formulation, tolerance));
  const curve = [...shown];
  for (const rung of plot && (flags.publish || flags.detail) ? [1e-1, 1e-2, 1e-3, 1e-4, 1e-5] : []) {
    if (rung !== tolerance) curve.push(await run(formulation, rung));
  }
  return { shown, curve };
}

/**
 * A peer tries each formulation, tightening its tolerance from a loose one until it is accurate enough. If the first
 * was enough for its best formulation, it tries looser ones. A call is stopped once it is slower than the best so far.
 */
async function enterPeer({ accuracy, cap }: Contest, formulations: string[], run: Try): Promise<Entry> {
  const runs: Run[] = [];
  let limit = cap;
  for (const formulation of formulations) {
    for (const factor of [100, 10, 1, 0.1, 0.01, 0.001]) {
      const latest = await run(formulation, accuracy * factor, limit);
      runs.push(latest);
      const ms = timeTo(accuracy, latest);
      limit = Math.min(limit, Math.max(1.1 * ms, cap / 10));
      if (ms < Infinity || failed(latest.outcome)) break;
    }
  }
  let best = bestOf(accuracy, runs);
  for (const factor of best.tolerance === 100 * accuracy && timeTo(accuracy, best) < Infinity ? [1e3, 1e4] : []) {
    if (accuracy * factor > 0.5) break;
    const looser = await run(best.formulation, accuracy * factor, limit);
    runs.push(looser);
    if (timeTo(accuracy, looser) === Infinity) break;
  }
  best = bestOf(accuracy, runs);
  return { shown: [best], curve: runs.filter(({ formulation }) => formulation === best.formulation) };
}

function rowOf(accuracy: number, { solver, formulation, tolerance, cap, outcome }: Run): Row {
  const asked = [solver, formulation, tolerance?.toExponential(0) ?? 'default'];
  if (failed(outcome)) return [...asked, outcome.failure === 'capped' ? `> ${duration(cap)}` : '', '', outcome.failure];
  const error = outcome.error.toExponential(1) + (outcome.error > accuracy ? ' (too large)' : '');
  return [...asked, duration(outcome.ms), error, outcome.note];
}

function headlineOf(contest: Contest, ours: Run, peers: readonly Run[]): Headline {
  const { accuracy, tolerance } = contest;
  const options = ours.tolerance ? `\`tolerance: ${ours.tolerance.toExponential(0)}\`` : 'default options';
  const work = tolerance ? `${contest.work}, ${options}` : contest.work;
  const rival = bestOf(accuracy, peers);
  const [our, their] = [ours, rival].map((run) => timeTo(accuracy, run));
  if (our === Infinity) return { work, measured: 'accuracy not reached' };
  const comparison = `, ${rival.solver} ${duration(their)}: ${figure(their / our)}× its speed`;
  return { work, measured: duration(our) + (their < Infinity ? comparison : '; no peer reached the accuracy') };
}

function plot({ plot, work, accuracy }: Contest, entries: Entry[]): void {
  if (!plot) return;
  const curves = entries.map(({ shown, curve }) => ({
    name: shown[0].solver,
    points: curve
      .toSorted((a, b) => (b.tolerance ?? 0) - (a.tolerance ?? 0))
      .flatMap(({ outcome }) => (failed(outcome) || outcome.error === Infinity ? [] : [outcome])),
  }));
  writePlot(plot, work, accuracy, curves);
  console.log(`![Error against time: ${work}](plots/${plot}.svg)\n`);
}

/** Each solver has a process of its own, and one runs at a time. */
export async function race(title: string, ...contests: Contest[]): Promise<void> {
  const spawn = await isolate(({ index, ...request }: Attempt & { index: number }) =>
    attempt(contests[index], request),
  );
  console.log(`## ${title}\n`);
  for (const [index, contest] of contests.entries()) {
    const { direct, formulations } = contest.instance(true);
    const all: Run[] = [];
    const entries: Entry[] = [];
    for (const solver of [US, ...(flags.ours ? [] : contest.peers)] satisfies SolverName[]) {
      const child = spawn();
      const run: Try = async (formulation, tolerance, cap = contest.cap) => {
        const request = { solver, formulation, tolerance };
        all.push({ ...request, cap, outcome: await child.ask({ index, ...request }, cap) });
        return all[all.length - 1];
      };
      const names = solver === US && direct ? [DIRECT] : Object.keys(formulations);
      entries.push(await (solver === US ? enterOurs : enterPeer)(contest, names, run));
      child.close();
    }
    const rows = (flags.detail ? all : entries.flatMap(({ shown }) => shown)).map((run) =>
      rowOf(contest.accuracy, run),
    );
    printTable([contest.work, 'formulation', 'tolerance', 'time', 'error', 'ending'], rows);
    const [ours, ...peers] = entries.map(({ shown }) => shown);
    if (!flags.ours) printHeadlines(ours.map((run) => headlineOf(contest, run, peers.flat())));
    if (flags.publish) plot(contest, entries);
  }
}
