// A recording's files and folders, each of which can be removed.
import type { JSX } from 'preact';
import { counted } from '../../components/format';
import { pick } from '../../components/pick';
import { outermost } from '../../protocol/files';
import { extended, without, type Recording } from './recording';
import type { DataState } from './state';

function entries(files: File[]): [name: string, files: File[]][] {
  const isFolder = (file: File): boolean => file.name.includes('/');
  const folders = [...new Set(files.filter(isFolder).map(outermost))];
  return [
    ...files.filter((file) => !isFolder(file)).map((file): [string, File[]] => [file.name, [file]]),
    ...folders.map((name): [string, File[]] => [
      name,
      files.filter((file) => file.name.startsWith(`${name}/`)),
    ]),
  ];
}

export function FileList({
  data,
  recording,
}: {
  data: DataState;
  recording: Recording;
}): JSX.Element {
  const [{ source, preview }, { isShared }] = [recording, data.held.value];
  return (
    <div class="file">
      <ul aria-label={preview ? 'Files of the recording' : 'Files that have not been read'}>
        {entries(source.files).map(([name, files], place) => (
          <li key={place}>
            <strong>{name}</strong>
            <button
              type="button"
              class="quiet"
              hidden={isShared}
              aria-label={`Remove ${name}`}
              onClick={() => data.open(without(recording, files))}
            >
              ✕
            </button>
          </li>
        ))}
      </ul>
      {preview && `${counted(preview.rows, 'row')}, ${counted(preview.columns.length, 'column')}`}
      {preview && preview.gaps > 0 && `, ${counted(preview.gaps, 'row')} with gaps`}{' '}
      <button
        type="button"
        class="quiet"
        hidden={isShared}
        onClick={() => pick('files', (more) => data.open(extended(recording, more)))}
      >
        Add a file
      </button>
    </div>
  );
}
