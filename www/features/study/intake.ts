// Files into a study.
import type { Scheduler } from '../../engine/scheduler';
import type { Intake, Roster, Row } from '../../engine/wasm';
import { counted, some } from '../../components/format';
import { stop } from '../../protocol/failure';
import { outermost } from '../../protocol/files';
import type { RunEvent, Survey } from '../../protocol/messages';
import { stampOf, type Contents } from './record';

export interface Surveyed extends Intake {
  roster: Roster;
  offered: File[];
  /** By their prints. */
  files: Map<string, File>;
}

/**
 * Undefined if the files are no study, or after an abort. Throws a failure if they cannot be read.
 * A recording that the study has under another name gets no second row.
 */
export async function surveyed(
  scheduler: Scheduler,
  job: Survey,
  signal: AbortSignal,
): Promise<Surveyed | undefined> {
  const events: RunEvent[] = [];
  const failure = await scheduler.run({
    job,
    cores: 'all',
    signal,
    onEvent: (event) => events.push(event),
  });
  // Whatever is wrong with files that were not meant for a study shows when they are read.
  if (failure && job.wanted) stop(failure);
  const found = events.find((event) => event.kind === 'roster');
  if (!found || signal.aborted) return undefined;
  const { roster, intake } = found;
  const given = job.offered.flatMap((file, index) => {
    const place = intake.rows[index] ?? -1;
    const { print, role } = roster.rows[place] ?? {};
    const isNew = role === 'recording' && print !== job.roster.rows[place]?.print;
    const twin = isNew
      ? job.roster.rows.find((old, at) => old.print === print && roster.rows[at]?.print === print)
      : undefined;
    return print ? [{ file, print, twin }] : [];
  });
  const files = new Map(given.map(({ print, file }) => [print, file]));
  const twins = given.filter(({ twin }) => twin);
  if (twins.length === 0) return { ...intake, roster, offered: job.offered, files };
  const offered = job.offered.filter((file) => !twins.some((twin) => twin.file === file));
  const rest = await surveyed(scheduler, { ...job, offered, wanted: true }, signal);
  const pairs = some(twins.map(({ file, twin }) => `${file.name} as ${twin?.name ?? ''}`));
  const note = {
    code: 'files-twice',
    message: `The study already has ${pairs}. Nothing was counted twice.`,
  };
  return rest && { ...rest, notes: [...rest.notes, note], files };
}

/** The files of the `old` study whose names have come again, with other contents. */
export const replaced = (old: Roster, { roster }: Surveyed): Row[] =>
  old.rows.filter(({ print }, row) => print && print !== roster.rows[row]?.print);

/** Whether no other folder would be mixed with the `old` study's own. */
export function isAtHome(old: Roster, { offered }: Surveyed): boolean {
  const folders = new Set(
    old.rows.flatMap(({ name }) => (name.includes('/') ? [name.split('/')[0]] : [])),
  );
  return (
    folders.size !== 1 ||
    offered.every((file) => !file.name.includes('/') || folders.has(outermost(file)))
  );
}

/** Whether new files differ from the `old` ones in something that those all share, such as a device's number. */
export const areStrangers = (old: Roster, { roster: { parameters, rows } }: Surveyed): boolean =>
  parameters.some((_, column) => {
    const kinds = (among: Row[]): number =>
      new Set(among.filter(({ role }) => role === 'recording').map(({ values }) => values[column]))
        .size;
    return kinds(rows.slice(0, old.rows.length)) === 1 && kinds(rows) > 1;
  });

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
  { roster, files: given }: Surveyed,
): Contents {
  const prints = new Set(roster.rows.map(({ print }) => print));
  return {
    record: { ...record, roster },
    runs: runs.filter((run) => run.result ?? run.under === undefined),
    files: new Map([...files, ...given].filter(([print]) => prints.has(print))),
  };
}

/** The study without one of its files, and without what was computed from it. */
export function without({ record, runs, files }: Contents, gone: Row): Contents {
  const rows = record.roster.rows.filter((row) => row !== gone);
  return {
    record: { ...record, roster: { ...record.roster, rows } },
    runs: runs.filter(({ of }) => !of.includes(stampOf(gone))),
    files: new Map([...files].filter(([print]) => rows.some((row) => row.print === print))),
  };
}
