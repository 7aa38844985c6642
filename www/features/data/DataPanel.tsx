import type { JSX } from 'preact';
import type { Lab } from '../../app/lab';
import { Columns } from './Columns';
import { counted } from '../../components/format';
import { ReadingSettings } from './ReadingSettings';

export function DataPanel({ lab }: { lab: Lab }): JSX.Element {
  const recording = lab.recording.value;
  const chosen = lab.chosen.value;
  const isUnread = chosen.length > 0 && chosen !== recording?.files;
  const reasons = lab.settings.value.input ? [] : (recording?.preview.reasons ?? []);
  const remarks = [...(recording?.preview.notes ?? []), ...reasons].join(' ');
  const pick = (input: HTMLInputElement): void => {
    lab.open([...(input.files ?? [])]);
    // So that choosing the same file again, after editing it, counts as a change.
    input.value = '';
  };
  return (
    <div class="panel">
      <div class={`dropzone ${recording ? 'compact' : ''}`}>
        <label class="button">
          {recording ? 'Choose another file' : 'Choose a file'}
          <input type="file" multiple onChange={(event) => pick(event.currentTarget)} />
        </label>
        <span>or drop one anywhere on the page</span>
        <textarea
          rows={1}
          aria-label="Paste a table"
          placeholder="or paste a table here"
          value=""
        />
      </div>
      {isUnread && <ReadingSettings key="unread" lab={lab} />}
      {recording ? (
        <>
          <p class="file">
            <strong>{recording.files.map((file) => file.name).join(', ')}</strong>
            {counted(recording.preview.rows, 'row')},{' '}
            {counted(recording.preview.columns.length, 'column')}
            {recording.preview.gaps > 0 && `, ${counted(recording.preview.gaps, 'row')} with gaps`}
          </p>
          {!isUnread && <ReadingSettings key="read" lab={lab} preview={recording.preview} />}
          {remarks && <p class="hint remarks">{remarks}</p>}
          <Columns key={recording.id} lab={lab} preview={recording.preview} />
        </>
      ) : (
        <p class="hint">
          The random input that drove the system and the states that you measured, at each time
          step: as CSV or other text, Excel, NumPy, MATLAB or HDF5. Choose two files together if the
          input is in its own. Files with the same columns count as trials.
        </p>
      )}
    </div>
  );
}
