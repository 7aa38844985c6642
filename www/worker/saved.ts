// Saved reports and studies, from their files and to them.
import { SavedText, type Opened } from '../pkg/engine';
import { refuse } from '../protocol/failure';
import { compressed, expanded, MAX_BYTES, packed, unpacked, type Packed } from '../protocol/saved';
import { formats } from './formats';
import { eachPiece, piece, type Progress } from './pieces';

/** A study of more bytes than this is compressed. */
const LARGE = 25e6;

async function plain(file: File): Promise<File> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform: (bytes, onward) =>
      (size += bytes.length) > MAX_BYTES ? onward.error() : onward.enqueue(bytes),
  });
  try {
    const text = new Response(expanded(file).body?.pipeThrough(limit));
    return new File([await text.blob()], file.name);
  } catch {
    refuse(`It is damaged, or holds over ${MAX_BYTES / 1e6} MB. Save it again.`);
  }
}

export async function opened(
  given: File,
  progress: Progress,
): Promise<{ opened: Opened; reports: Packed[] }> {
  const file = /\.gz$/i.test(given.name) ? await plain(given) : given;
  const decoder = (await formats()).decoder(await piece(file));
  const [text, reports] = [new SavedText(file.size), new Array<Promise<Packed>>()];
  try {
    const report = (share: number): void => progress(`Reading ${file.name}`, share);
    if (decoder) await eachPiece(file, report, (piece) => text.push(decoder.push(piece)));
    const found = text.open(file.name, (one) => reports.push(packed(one)));
    return { opened: found, reports: await Promise.all(reports) };
  } finally {
    text.free();
    decoder?.free();
  }
}

/** A study's file from its text and the reports between. */
export async function assembled(pieces: (string | Packed)[]): Promise<Blob> {
  const parts: BlobPart[] = [];
  for (const part of pieces) parts.push(typeof part === 'string' ? part : await unpacked(part));
  const file = new Blob(parts, { type: 'application/json' });
  if (file.size > MAX_BYTES)
    refuse(
      `This study has over ${MAX_BYTES / 1e6} MB, which is too much for one file. Save its table, or leave some files out.`,
    );
  return file.size > LARGE
    ? new Blob([await compressed(file).blob()], { type: 'application/gzip' })
    : file;
}
