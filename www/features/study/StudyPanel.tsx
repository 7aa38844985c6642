// Whether several files are one recording or a study, and the controls of that study.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Field, Segmented, Switch, TextEntry } from '../../components/fields';
import { counted } from '../../components/format';
import { pick } from '../../components/pick';
import { FileTable } from './FileTable';
import type { StudyState } from './state';

interface Props {
  state: StudyState;
  /** The files of the recording that is open. */
  chosen: File[];
  attempt: (work: () => Promise<unknown>) => void;
  onRecording: (files: File[]) => void;
}

export function StudyPanel({ state, chosen, attempt, onRecording }: Props): JSX.Element | null {
  const [isEditing, setEditing] = useState(false);
  const [study, isStudy] = [state.recorded, state.hasRecorded.value];
  const { roster, name, grouped, keepsFiles } = study.record.value;
  const count = isStudy ? roster.rows.length : chosen.length;
  if (count < 2 && !isStudy) return null;
  const atHand = (): File[] =>
    roster.rows.flatMap(({ name, print = '', role }) => {
      const content = role !== 'unused' && study.files.value.get(print);
      return content ? [new File([content], name)] : [];
    });
  const add = (kind: 'files' | 'folder'): void =>
    pick(kind, (files) => attempt(() => state.offer(files, 'added')));
  return (
    <div class="panel several">
      {roster.rows.every(({ print = '' }) => study.files.value.has(print)) && (
        <div class="field">
          <span>{counted(count, 'file')}</span>
          <Segmented
            label="Several files"
            options={[
              [false, 'One recording'],
              [true, 'A bar for each'],
            ]}
            value={isStudy}
            onChange={(apart) => {
              if (apart && !isStudy) attempt(() => state.offer(chosen, 'wanted'));
              if (!apart && isStudy) onRecording(atHand());
            }}
          />
        </div>
      )}
      {isStudy && (
        <>
          <Field label="Study">
            <TextEntry
              label="Name of the study"
              value={name}
              onCommit={(text) => state.rename(study, text)}
            />
          </Field>
          <div class="actions">
            <button type="button" class="quiet" onClick={() => setEditing(true)}>
              Files and parameters
            </button>
            <button type="button" class="quiet" onClick={() => add('files')}>
              Add files
            </button>
            <button type="button" class="quiet" onClick={() => add('folder')}>
              Add a folder
            </button>
            <button type="button" class="quiet" onClick={() => state.close()}>
              Close the study
            </button>
          </div>
          <Switch
            label="Repeats share a point"
            help="Files that agree in every parameter are analysed together"
            value={grouped}
            onChange={(on) => study.change({ grouped: on })}
          />
          {state.keeper.active.value && (
            <Switch
              label="Keep the recordings in this browser"
              help="With them, the study can go on under other settings after a reload. They never leave this machine"
              value={keepsFiles}
              onChange={(on) => study.change({ keepsFiles: on })}
            />
          )}
          <p class="hint">Roles and settings apply to every point.</p>
          {isEditing && (
            <FileTable
              study={study}
              onRemove={(row) => state.removeFile(row)}
              onClose={() => setEditing(false)}
            />
          )}
        </>
      )}
    </div>
  );
}
