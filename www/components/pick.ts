// Files from a drop or from the browser's dialogue, with whole folders among them.
import { refuse } from '../protocol/failure';

const order = new Intl.Collator('en', { numeric: true });

/** The files of a folder, each named by its path. */
const named = (found: [File, string][]): File[] =>
  found
    .sort((a, b) => order.compare(a[1], b[1]))
    .map(([file, path]) => new File([file], path, { lastModified: file.lastModified }));

async function within(entry: FileSystemEntry): Promise<[File, string][]> {
  if (entry.isFile) {
    const file = await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
    return [[file, entry.fullPath.slice(1)]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: [File, string][][] = [];
  // Each call gives only some of the entries.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (entries.length === 0) return found.flat();
    found.push(...(await Promise.all(entries.map(within))));
  }
}

type Folder = FileSystemDirectoryHandle & {
  values(): AsyncIterable<Folder | FileSystemFileHandle>;
};
type Item = DataTransferItem & { getAsFileSystemHandle?: () => Promise<Folder> };

/** Chromium lists a folder only in this way if the page was opened from a file. */
async function held(folder: Folder, path = folder.name): Promise<[File, string][]> {
  const found: [File, string][] = [];
  for await (const entry of folder.values()) {
    const name = `${path}/${entry.name}`;
    if (entry.kind === 'file') found.push([await entry.getFile(), name]);
    else found.push(...(await held(entry, name)));
  }
  return found;
}

/** Throws a failure if a folder is empty or cannot be listed. */
export async function dropped(transfer: DataTransfer | null): Promise<File[]> {
  const items: Item[] = [...(transfer?.items ?? [])].filter((item) => item.kind === 'file');
  const opened = items.map(async (item) => {
    const [file, entry] = [item.getAsFile(), item.webkitGetAsEntry()];
    if (!entry?.isDirectory) return file ?? [];
    const inside = await (item.getAsFileSystemHandle?.().then(held) ?? within(entry)).catch(
      () => [],
    );
    if (inside.length === 0)
      refuse(
        `The folder ${entry.name} is empty, or this browser cannot list it. Choose it with “a folder” under “Your data”.`,
      );
    return named(inside);
  });
  return (await Promise.all(opened)).flat();
}

export function pick(
  kind: 'file' | 'files' | 'folder',
  onFiles: (files: [File, ...File[]]) => void,
): void {
  // iOS may forget an input that is not in the document. A browser need not say that its dialogue was closed.
  document.getElementById('picker')?.remove();
  const input = document.body.appendChild(document.createElement('input'));
  const ways = { multiple: kind !== 'file', webkitdirectory: kind === 'folder' };
  Object.assign(input, { id: 'picker', type: 'file', hidden: true, ...ways });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    const [first, ...rest] =
      kind === 'folder' ? named(files.map((file) => [file, file.webkitRelativePath])) : files;
    input.remove();
    if (first) onFiles([first, ...rest]);
  };
  input.click();
}
