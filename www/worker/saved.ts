// The file of a saved report or study to what it holds.
import { SavedText, type Opened } from '../pkg/engine';
import { formats } from './formats';
import { eachPiece, piece, type Progress } from './pieces';

export async function opened(
  file: File,
  progress: Progress,
): Promise<{ opened: Opened; reports: Blob[] }> {
  const decoder = (await formats()).decoder(await piece(file));
  const [text, reports] = [new SavedText(file.size), new Array<Blob>()];
  try {
    const report = (share: number): void => progress(`Reading ${file.name}`, share);
    if (decoder) await eachPiece(file, report, (piece) => text.push(decoder.push(piece)));
    return { opened: text.open(file.name, (one) => reports.push(new Blob([one]))), reports };
  } finally {
    text.free();
    decoder?.free();
  }
}
