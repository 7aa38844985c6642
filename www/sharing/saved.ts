// A result as a saved report, and back.
import { fetchRest } from '../engine/rest';
import { resultOf, type Result } from '../engine/result';
import { checkSaved } from '../engine/wasm';
import { refuse, refuseIn } from '../protocol/failure';
import { savedText } from '../protocol/saved';

export const MAX_BYTES = 500e6;

export const isReportFile = (file: File): boolean => /\.json$/i.test(file.name);

export const toSaved = ({ report, figures }: Result): string => savedText(report, figures.engine);

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    refuse('It is not complete JSON, so it is no saved report or study. Save it again.');
  }
}

/** Needs the rest of the engine. Throws a failure if it is no sound report. */
export function fromParsed(saved: unknown): Result {
  const [report, excerpt] = checkSaved(saved);
  return resultOf({ report, excerpt, final: true });
}

export const fromSaved = (text: string): Result => fromParsed(parsed(text));

/** What `use` makes of a file's JSON. A failure names the file. */
export async function readJson<Made>(file: File, use: (json: unknown) => Made): Promise<Made> {
  await fetchRest();
  try {
    if (file.size > MAX_BYTES) refuse(`A report or a study may have up to ${MAX_BYTES / 1e6} MB.`);
    return use(parsed(await file.text()));
  } catch (thrown) {
    // Whatever goes wrong with a file from outside is the user's to know.
    if (thrown instanceof Error) refuse(`${file.name}: ${thrown.message}`);
    refuseIn(file.name, thrown);
  }
}

/** Whether a file is a study, by the fields that every release writes before any report. */
export async function isStudyFile(file: File): Promise<boolean> {
  const start = await file
    .slice(0, 4096)
    .text()
    .catch(() => '');
  return /"axis"\s*:/.test(start);
}

/** Throws a failure unless the files are sound reports. */
export function readReports(files: File[]): Promise<Result[]> {
  if (!files.every(isReportFile))
    refuse('Open saved reports and studies by themselves, with no recording among them.');
  return Promise.all(files.map((file) => readJson(file, fromParsed)));
}
