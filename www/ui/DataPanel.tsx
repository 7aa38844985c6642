import type { JSX } from 'preact';
import type { Lab } from '../state';
import { Columns } from './Columns';
import { counted } from './format';

export function DataPanel({ lab }: { lab: Lab }): JSX.Element {
  const recording = lab.recording.value;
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
      {recording ? (
        <>
          <p class="file">
            <strong>{recording.files.map((file) => file.name).join(', ')}</strong>
            {counted(recording.preview.rows, 'row')},{' '}
            {counted(recording.preview.columns.length, 'column')}
          </p>
          {!lab.settings.value.input && <p class="hint">{recording.preview.reasons.join(' ')}</p>}
          <Columns key={recording.id} lab={lab} preview={recording.preview} />
        </>
      ) : (
        <p class="hint">
          A CSV or other text table, with a row for each time step: one column for the random input
          that drove the system, and one for each state that you measured. Several files count as
          trials of one system.
        </p>
      )}
    </div>
  );
}
