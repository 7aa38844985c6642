// A file in pieces, with failures as messages for the user.
import { pieceSize } from '../pkg/engine';
import { refuse } from '../protocol/failure';

/** Throws to stop the reading. */
export type Progress = (stage: string, share: number) => void;

export function refuseUnreadable(file: File): never {
  refuse(
    `${file.name} cannot be read. It may be an empty folder, or have changed since it was chosen. Choose the file again.`,
  );
}

export async function piece(file: File, start = 0, length = pieceSize()): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.slice(start, start + length).arrayBuffer());
  } catch {
    refuseUnreadable(file);
  }
}

/** Hands over a whole file, and reports before each piece the share that is done. */
export async function eachPiece(
  file: File,
  report: (share: number) => void,
  take: (piece: Uint8Array) => void,
): Promise<void> {
  for (let at = 0; at < file.size; at += pieceSize()) {
    report(at / file.size);
    take(await piece(file, at));
  }
}
