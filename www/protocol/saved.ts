// A report as the text of its file.
import type { Figures, Report } from '../pkg/engine';

export const savedText = (report: Report, figures: Figures): string =>
  JSON.stringify({ ...report, excerpt: figures.savedExcerpt() });
