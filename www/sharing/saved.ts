// A result as a saved report, and back.
import { resultOf, type Result } from '../engine/result';
import { checkSaved } from '../engine/wasm';
import { refuse, refuseIn } from '../protocol/failure';

const MAX_BYTES = 300e6;

export const isReportFile = (file: File): boolean => /\.json$/i.test(file.name);

export const toSaved = ({ report, figures }: Result): string =>
  JSON.stringify({ ...report, excerpt: figures.engine.savedExcerpt() });

/** Throws a failure if the text is no sound report. */
export function fromSaved(text: string): Result {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    refuse('It is not complete JSON, so it is no saved report. Save it again.');
  }
  const [report, excerpt] = checkSaved(parsed);
  return resultOf({ report, excerpt, final: true });
}

async function readReport(file: File): Promise<Result> {
  try {
    if (file.size > MAX_BYTES) refuse(`A report may have up to ${MAX_BYTES / 1e6} MB.`);
    return fromSaved(await file.text());
  } catch (thrown) {
    // Whatever goes wrong with a file from outside is the user's to know.
    if (thrown instanceof Error) refuse(`${file.name}: ${thrown.message}`);
    refuseIn(file.name, thrown);
  }
}

/** Throws a failure unless the files are one or two sound reports. */
export function readReports(files: File[]): Promise<Result[]> {
  if (files.length > 2 || !files.every(isReportFile))
    refuse('Open one saved report, or two to compare, and no other file with them.');
  return Promise.all(files.map(readReport));
}
