// A result as a saved report, and saved reports and studies back from their files.
import { resultOf, type Result } from '../engine/result';
import type { Scheduler } from '../engine/scheduler';
import { checkSaved, type Opened } from '../engine/wasm';
import { refuse, stop } from '../protocol/failure';
import type { RunEvent } from '../protocol/messages';
import { MAX_BYTES, savedText, unpacked, type Packed } from '../protocol/saved';

export interface SavedFile extends Opened {
  name: string;
  /** Those of all its points, in order. */
  reports: Packed[];
}

export const isReportFile = (file: File): boolean => /\.json(\.gz)?$/i.test(file.name);

export const toSaved = ({ report, figures }: Result): string => savedText(report, figures.engine);

/** Throws a failure if it is no sound report. */
export function fromSaved(text: string): Result {
  const [report, excerpt] = checkSaved(text);
  return resultOf({ report, excerpt, final: true });
}

export const fromPacked = async (report: Packed): Promise<Result> =>
  fromSaved(await (await unpacked(report)).text());

/** Undefined after an abort. Throws a failure that names the file, unless all are sound. */
export async function openSaved(
  scheduler: Scheduler,
  files: File[],
  signal?: AbortSignal,
): Promise<SavedFile[] | undefined> {
  if (!files.every(isReportFile))
    refuse('Open saved reports and studies by themselves, with no recording among them.');
  const saved: SavedFile[] = [];
  for (const file of files) {
    const { name, size } = file;
    if (size > MAX_BYTES)
      refuse(`${name}: A report or a study may have up to ${MAX_BYTES / 1e6} MB.`);
    const onEvent = (event: RunEvent): void => {
      if (event.kind === 'opened') saved.push({ ...event.opened, name, reports: event.reports });
    };
    const failure = await scheduler.run({ job: { savedIn: file }, cores: 'all', signal, onEvent });
    if (failure) stop({ ...failure, message: `${name}: ${failure.message}` });
  }
  return signal?.aborted ? undefined : saved;
}
