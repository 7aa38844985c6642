// A result as a saved report, and back.
import { checkSaved } from '../pkg/engine';
import { resultOf, type Result } from '../engine/result';

const MAX_BYTES = 300e6;

export const isReportFile = (file: File): boolean => /\.json$/i.test(file.name);

export const toSaved = ({ report, figures }: Result): string =>
  JSON.stringify({ ...report, excerpt: figures.engine.savedExcerpt() });

/** Throws a message for the user if the text is no sound report. */
export function fromSaved(text: string): Result {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw new Error('It is not complete JSON, so it is no saved report. Save it again.');
  }
  try {
    return resultOf(...checkSaved(parsed), true);
  } catch (error) {
    throw typeof error === 'string' ? new Error(error) : error;
  }
}

export async function readSaved(file: File): Promise<Result> {
  try {
    if (file.size > MAX_BYTES) throw new Error(`A report may have up to ${MAX_BYTES / 1e6} MB.`);
    return fromSaved(await file.text());
  } catch (error) {
    throw new Error(`${file.name}: ${error instanceof Error ? error.message : String(error)}`, {
      cause: error,
    });
  }
}
