// A report as the text of its file.
import type { Figures, Report } from '../pkg/engine';

/** Of the text of a report or a study. */
export const MAX_BYTES = 500e6;

export const savedText = (report: Report, figures: Figures): string =>
  JSON.stringify({ ...report, excerpt: figures.savedExcerpt() });

/** A report's text as a study holds it: compressed, or as earlier releases stored it. Private windows of Safari store no blobs. */
export type Packed = ArrayBuffer | Blob;

export const compressed = (text: Blob): Response =>
  new Response(text.stream().pipeThrough(new CompressionStream('gzip')));

export const expanded = (bytes: Blob): Response =>
  new Response(bytes.stream().pipeThrough(new DecompressionStream('gzip')));

export const packed = (text: BlobPart): Promise<Packed> =>
  compressed(new Blob([text])).arrayBuffer();

export const unpacked = async (report: Packed): Promise<Blob> =>
  report instanceof Blob ? report : expanded(new Blob([report])).blob();
