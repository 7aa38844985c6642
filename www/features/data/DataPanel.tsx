import type { JSX } from 'preact';
import { help } from '../../components/Defined';
import { pick } from '../../components/pick';
import { namesOf } from '../../protocol/files';
import { Arrangement } from './Arrangement';
import { Columns } from './Columns';
import type { Example } from './examples';
import { FileList } from './FileList';
import { NeuralSettings } from './NeuralSettings';
import { ReadingSettings } from './ReadingSettings';
import type { DataState } from './state';
import './data.css';

interface Props {
  data: DataState;
  /** The files may also be saved reports. */
  onFiles: (files: File[]) => void;
  onExample: (example: Example) => void;
  onStudy: (files: File[]) => void;
}

const EXAMPLES: [Example, label: string, about: string][] = [
  ['noisy', 'Noisy device', 'Two runs of one input through a simulated device with noise'],
  ['trace', 'Oscilloscope trace', 'One fast channel of a simulated delay loop, and its input'],
  ['scan', 'Parameter scan', 'A folder of simulated recordings at twelve settings'],
];

export function DataPanel({ data, onFiles, onExample, onStudy }: Props): JSX.Element {
  const [recording, pending] = [data.read.value, data.chosen.value];
  const [preview, chosen] = [recording?.preview, pending.source.files];
  const isUnread = chosen.length > 0 && chosen !== recording?.source.files;
  const reasons = data.inForce.value.input ? [] : (preview?.reasons ?? []);
  const notes = preview?.notes.filter((note) => !preview.overview?.reasons.includes(note)) ?? [];
  const remarks = [...notes, ...reasons].join(' ');
  const take = (input: HTMLInputElement): void => {
    onFiles([...(input.files ?? [])]);
    // So that choosing the same file again, after editing it, counts as a change.
    input.value = '';
  };
  const file = recording && <FileList {...{ data, recording }} />;
  return (
    <div class="panel recording">
      <div class={`dropzone ${recording ? 'compact' : ''}`}>
        <label>
          <input type="file" multiple onChange={(event) => take(event.currentTarget)} />
          <span class="button"> {recording ? 'Choose files' : 'Choose a file'}</span>
        </label>
        <span>
          or{' '}
          <button type="button" class="quiet" onClick={() => pick('folder', onFiles)}>
            a folder
          </button>
          {!recording && ', or drop them anywhere'}
        </span>
        <textarea
          rows={1}
          aria-label="Paste a table"
          data-paste
          placeholder={recording ? 'or paste' : 'or paste a table here'}
          value=""
        />
      </div>
      <div class="presets" role="group" aria-label="Example recordings">
        <span class="hint">Try an example:</span>
        {EXAMPLES.map(([example, label, about]) => (
          <button key={example} type="button" title={about} onClick={() => onExample(example)}>
            {label}
          </button>
        ))}
      </div>
      {chosen.length === 0 && (
        <p class="hint">
          A recording holds the random input that drove the system and the states that you measured,
          at each time step: as CSV or other text, Excel, NumPy, MATLAB or HDF5. The input may be in
          a file of its own, also beside an oscilloscope trace. Files with the same columns count as
          trials, and files with parameters in their names as a study.{' '}
          <button
            type="button"
            class="quiet"
            onClick={() => (help.value = { topic: 'Plan an experiment' })}
          >
            Plan an experiment
          </button>
        </p>
      )}
      {isUnread ? <FileList data={data} recording={pending} /> : file}
      {chosen.length > 0 && (
        <Arrangement
          data={data}
          overview={isUnread ? undefined : preview?.overview}
          onStudy={onStudy}
        />
      )}
      {chosen.length > 0 && (
        <ReadingSettings
          key={namesOf(chosen).join()}
          data={data}
          preview={isUnread ? undefined : preview}
        />
      )}
      {chosen.length > 0 && <NeuralSettings data={data} />}
      {isUnread && file}
      {remarks && <p class="hint remarks">{remarks}</p>}
      {recording && preview && (
        <Columns key={recording.source.id} {...{ data, recording, preview }} />
      )}
    </div>
  );
}
