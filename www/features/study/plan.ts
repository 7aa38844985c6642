// The points of a study, and which of its runs belong to each.
import { initialValues, type Setup } from '../../engine/setup';
import {
  allSystems,
  filePoints,
  planSweep,
  type Bar,
  type Bars,
  type Simulation,
} from '../../engine/wasm';
import type { Conditions } from '../../protocol/messages';
import { fromLink } from '../../sharing/link';
import { stamp, stampOf, type Contents, type Run } from './record';

/** One analysis. It lacks its source if a recording is not at hand. */
export interface Task {
  of: string[];
  source?: { files: File[] } | { simulation: Simulation };
}

export interface Point extends Pick<Bar, 'label'> {
  values: string[];
  tasks: Task[];
  /** The names of its files that are not at hand. */
  lacking: string[];
}

export interface Plan extends Pick<Bars, 'axis' | 'named'> {
  parameters: string[];
  points: Point[];
  conditions: Conditions;
  /** Their stamp. */
  under: string;
}

/** It leaves out what has its default, so that a simulator may gain parameters. */
export function simulationStamp(simulation: Simulation): string {
  const usual = initialValues(simulation.system, simulation.parameters.model);
  const own = Object.entries(simulation.parameters).filter(
    ([name, value]) => name === 'model' || value !== usual[name],
  );
  return stamp({ ...simulation, parameters: Object.fromEntries(own) });
}

/** Throws the engine's failure if the sweep cannot be run. */
export function sweepPlan({ simulation, settings, variation }: Setup): Plan {
  const { values: planned, ...heading } = planSweep(simulation, variation ?? { vary: '' });
  const points = planned.map(({ label, values, simulations }) => ({
    label,
    values,
    tasks: simulations.map((simulation) => ({
      of: [simulationStamp(simulation)],
      source: { simulation },
    })),
    lacking: [],
  }));
  const conditions = { settings, reading: {}, spikes: {} };
  return { ...heading, points, conditions, under: stamp(conditions) };
}

/** Undefined unless the link holds a sweep that can be run. */
export function sweepIn(link = ''): { setup: Setup; plan: Plan } | undefined {
  try {
    const setup = fromLink(link, allSystems());
    return setup && { setup, plan: sweepPlan(setup) };
  } catch {
    return undefined;
  }
}

export function filePlan({ record, files }: Omit<Contents, 'runs'>): Plan {
  const { roster, grouped, conditions } = record;
  const points = filePoints(roster, grouped).map(({ label, values, recordings, inputs }) => {
    const rows = [...inputs, ...recordings].flatMap((row) => roster.rows[row] ?? []);
    // A name with a folder in it would make that folder the recording.
    const own = rows.flatMap(({ name, print = '' }) => {
      const content = files.get(print);
      return content ? [new File([content], name.slice(name.lastIndexOf('/') + 1))] : [];
    });
    const lacking = rows.filter(({ print = '' }) => !files.has(print)).map(({ name }) => name);
    const source = lacking.length > 0 ? undefined : { files: own };
    return { label, values, tasks: [{ of: rows.map(stampOf), source }], lacking };
  });
  const parameters = roster.parameters.filter(({ removed }) => !removed).map(({ name }) => name);
  return { axis: 'File', named: true, parameters, points, conditions, under: stamp(conditions) };
}

export const keyOf = (of: string[], under?: string): string => JSON.stringify([of, under]);

/** What a point shows. */
export interface Standing {
  runs: Run[];
  /** Its tasks that can be run, and have no run yet. */
  due: Task[];
  remark?: string;
  failures: string[];
}

/** Without its recordings, a point shows the runs that come nearest to what is asked of it. */
function nearest(of: string[], under: string, all: Run[]): Run[] {
  const within = all.filter((run) => run.result && run.of.every((one) => of.includes(one)));
  const foreign = within.filter((run) => run.under === undefined);
  const merit = (run: Run): number => 2 * run.of.length + Number(run.under === under);
  return foreign.length > 0 ? foreign : within.sort((a, b) => merit(a) - merit(b)).slice(-1);
}

export function standings({ points, under }: Plan, all: Run[]): Standing[] {
  const byKey = new Map(all.map((run) => [keyOf(run.of, run.under), run]));
  const exact = ({ of }: Task): Run | undefined => byKey.get(keyOf(of, under));
  return points.map(({ tasks, lacking }) => {
    const [runs, first] = [tasks.flatMap((task) => exact(task) ?? []), tasks[0]];
    if (lacking.length === 0 || runs.length > 0 || !first) {
      const failures = runs.flatMap(({ failure }) => failure ?? []);
      return { runs, due: tasks.filter((task) => !exact(task)), failures };
    }
    const near = nearest(first.of, under, all);
    const isWhole = first.of.every((one) => near.some((run) => run.of.includes(one)));
    const isOutdated = near.some((run) => (run.under ?? under) !== under);
    const failures = all.flatMap((run) =>
      run.under === undefined && first.of.includes(run.of[0] ?? '') ? (run.failure ?? []) : [],
    );
    if (near.length + failures.length === 0)
      failures.push(`It needs ${lacking.join(', ')}, which this browser has not kept.`);
    const remark = isOutdated
      ? 'earlier-settings'
      : near.length > 0 && !isWhole
        ? 'files-left-out'
        : undefined;
    return { runs: near, due: [], failures, remark };
  });
}

export function barsOf({ axis, named, parameters, points }: Plan, shown: Standing[]): Bars {
  const bars = points.map(({ label, values }, index) => {
    const { runs = [], failures = [], remark } = shown[index] ?? {};
    return {
      label,
      values,
      remark,
      failures,
      runs: runs.flatMap(({ result }) => result?.digest ?? []),
    };
  });
  return { axis, named, parameters, bars };
}
