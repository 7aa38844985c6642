// Files into a study.
import type { Scheduler } from '../../engine/scheduler';
import type { Intake, Roster } from '../../engine/wasm';
import { counted } from '../../components/format';
import { stop } from '../../protocol/failure';
import { outermost } from '../../protocol/files';
import type { RunEvent, Survey } from '../../protocol/messages';
import { stampOf, type Contents } from './record';

export interface Surveyed extends Intake {
  roster: Roster;
  offered: File[];
}

/** Undefined if the files are no study, or after an abort. Throws a failure if they cannot be read. */
export async function surveyed(
  scheduler: Scheduler,
  job: Survey,
  signal: AbortSignal,
): Promise<Surveyed | undefined> {
  let found: Surveyed | undefined;
  const onEvent = (event: RunEvent): void => {
    if (event.kind === 'roster')
      found = { ...event.intake, roster: event.roster, offered: job.offered };
  };
  const failure = await scheduler.run({ job, cores: 'all', signal, onEvent });
  // Whatever is wrong with files that were not meant for a study shows when they are read.
  if (failure && job.wanted) stop(failure);
  return signal.aborted ? undefined : found;
}

/** Whether no file of the `old` study would be replaced, and no other folder mixed with its own. */
export function continues(old: Roster, { roster, offered }: Surveyed): boolean {
  const folders = new Set(
    old.rows.flatMap(({ name }) => (name.includes('/') ? [name.split('/')[0]] : [])),
  );
  const isAtHome = (file: File): boolean =>
    folders.size !== 1 || !file.name.includes('/') || folders.has(outermost(file));
  return (
    offered.every(isAtHome) &&
    old.rows.every(({ print }, row) => !print || print === roster.rows[row]?.print)
  );
}

/** Whether the files include all of the `old` study's. */
export function contains(old: Roster, { roster }: Surveyed): boolean {
  const stamps = new Set(roster.rows.map(stampOf));
  return old.rows.length > 0 && old.rows.every((row) => stamps.has(stampOf(row)));
}

export function nameFor({ offered, roster }: Surveyed): string {
  const [outer, ...others] = new Set(offered.map(outermost));
  const parameters = roster.parameters.map(({ name }) => name).filter((name) => name !== 'name');
  return outer && others.length === 0
    ? outer
    : parameters.slice(0, 3).join(' × ') || counted(offered.length, 'file');
}

/** The study with these files at hand. What failed for want of them is tried again. */
export function joined(
  { record, runs, files }: Contents,
  { roster, rows, offered }: Surveyed,
): Contents {
  const given = offered.flatMap((file, index) => {
    const print = roster.rows[rows[index] ?? -1]?.print;
    return print ? [[print, file] as const] : [];
  });
  const prints = new Set(roster.rows.map(({ print }) => print));
  return {
    record: { ...record, roster },
    runs: runs.filter((run) => run.result ?? run.under === undefined),
    files: new Map([...files, ...given].filter(([print]) => prints.has(print))),
  };
}
