// Invites the other half of a pair of files, or offers to join the files with those that came before.
import type { JSX } from 'preact';
import { pick } from '../../components/pick';
import { namesOf } from '../../protocol/files';
import { paired, repeated } from './pairing';
import { extended, isSameFile, suggested, type Recording } from './recording';
import type { DataState } from './state';

type Offered = [text: string, label: string, act: () => void];

const named = ({ source }: Recording): string => namesOf(source.files).join(', ');

function offers(data: DataState): Offered[] {
  const { chosen, earlier, isShared } = data.held.value;
  if (isShared) return [];
  const add = (): void => pick('files', (more) => data.open(extended(chosen, more)));
  const found: Offered[] = [];
  const [guessed] = chosen.preview?.has_input === false ? suggested(chosen, 'input') : [];
  if (chosen.isHalf) {
    found.push([
      `${named(chosen)} is one half of a recording. Drop the other half now.`,
      'Add the other half',
      add,
    ]);
  } else if (guessed && !chosen.settings.input) {
    const text = `No column is named as the input, so “${guessed}” was taken for it. If the input has a file of its own, drop that now.`;
    found.push([text, 'Add the input’s file', add]);
  }
  const isIn = (file: File): boolean => chosen.source.files.some((own) => isSameFile(own, file));
  if (!earlier || data.isAwaited.value || earlier.source.files.every(isIn)) return found;
  const [runs, both] = [repeated(earlier, chosen), paired(earlier, chosen)];
  if (runs) {
    const text = `This has the same input as ${named(earlier)}. If the device was the same too, the two measure its noise.`;
    found.push([text, 'Analyse both as repeats', () => data.open(runs)]);
  } else if (both && [chosen, earlier].some(({ isHalf }) => isHalf)) {
    const text = `It does not seem to belong to ${named(earlier)}, so the two were not joined.`;
    found.push([text, 'Join them anyway', () => data.open(both)]);
  }
  return found;
}

export function Offer({ data }: { data: DataState }): JSX.Element | null {
  const offered = offers(data);
  if (offered.length === 0) return null;
  return (
    <ul class="offers" aria-label="Other files">
      {offered.map(([text, label, act]) => (
        <li key={label}>
          <p>{text}</p>
          <button type="button" class="button" onClick={act}>
            {label}
          </button>
        </li>
      ))}
    </ul>
  );
}
