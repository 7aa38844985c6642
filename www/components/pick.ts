// Files from a drop or from the browser's dialogue, with whole folders among them.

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

/** A folder that is empty or cannot be listed stays as it is, and fails when it is read. */
export async function dropped(transfer: DataTransfer | null): Promise<File[]> {
  const items = [...(transfer?.items ?? [])].filter((item) => item.kind === 'file');
  const opened = items.map(async (item) => {
    const [file, entry] = [item.getAsFile(), item.webkitGetAsEntry()];
    const inside = entry?.isDirectory ? await within(entry).catch(() => []) : [];
    return inside.length > 0 ? named(inside) : (file ?? []);
  });
  return (await Promise.all(opened)).flat();
}

export function pick(kind: 'files' | 'folder', onFiles: (files: File[]) => void): void {
  const input = document.createElement('input');
  Object.assign(input, { type: 'file', multiple: true, webkitdirectory: kind === 'folder' });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    onFiles(kind === 'files' ? files : named(files.map((file) => [file, file.webkitRelativePath])));
  };
  input.click();
}
