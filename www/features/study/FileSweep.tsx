// Whether several files are one recording, or a sweep with a bar for each.
import type { JSX } from 'preact';
import { Segmented, Switch } from '../../components/fields';
import { counted } from '../../components/format';
import type { StudyState } from './state';

export function FileSweep({ study }: { study: StudyState }): JSX.Element | null {
  const count = study.fileCount;
  if (count < 2) return null;
  return (
    <div class="panel several">
      <div class="field">
        <span>{counted(count, 'file')}</span>
        <Segmented
          label="Several files"
          options={[
            [false, 'One recording'],
            [true, 'A bar for each'],
          ]}
          value={study.files.value.length > 0}
          onChange={(chosen) => study.separate(chosen, chosen && study.canGroup)}
        />
      </div>
      {study.files.value.length > 0 && study.canGroup && (
        <Switch
          label="Repeats share a bar"
          help="Files whose names differ only in a number such as rep2"
          value={study.grouped.value}
          onChange={(on) => study.separate(true, on)}
        />
      )}
    </div>
  );
}
