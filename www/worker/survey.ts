// Finds the parameters of files that are offered to a study, and what tells each file from any other.
import { Offers, type Intake, type Roster } from '../pkg/engine';
import type { Survey } from '../protocol/messages';
import { formats } from './formats';
import { piece, type Progress } from './pieces';

/** Bytes that are hashed at a time. Saved studies rely on it. */
const BLOCK = 1 << 24;

/** Browsers offer no hash to a page that came over plain HTTP. */
async function printOf(file: File, report: (share: number) => void): Promise<string> {
  if (!isSecureContext) return `${file.size} ${file.lastModified}`;
  const hashes: ArrayBuffer[] = [];
  const hash = (bytes: BufferSource): Promise<ArrayBuffer> =>
    crypto.subtle.digest('SHA-256', bytes);
  for (let at = 0; at < file.size; at += BLOCK) {
    report(at / file.size);
    hashes.push(await hash((await piece(file, at, BLOCK)) as BufferSource));
  }
  const whole = await hash(await new Blob(hashes).arrayBuffer());
  return btoa(String.fromCharCode(...new Uint8Array(whole, 0, 15)));
}

/** Undefined if the files are no study. */
export async function survey(
  { offered, roster: old, wanted }: Survey,
  progress: Progress,
): Promise<[Roster, Intake] | undefined> {
  const [{ firstText }, offers] = [await formats(), new Offers(offered.length)];
  try {
    for (const file of offered)
      offers.add(file.name, firstText(await piece(file, 0, Offers.wanted(file.size))));
    const [roster, intake] = offers.to(old);
    if (!wanted && !intake.is_scan) return undefined;
    for (const [index, file] of offered.entries()) {
      const row = roster.rows[intake.rows[index] ?? -1];
      if (row)
        row.print = await printOf(file, (share) =>
          progress('Looking at the files', (index + share) / offered.length),
        );
    }
    return [roster, intake];
  } finally {
    offers.free();
  }
}
