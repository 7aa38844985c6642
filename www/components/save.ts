// Handing things to the user: as a download, or on the clipboard.
import { signal } from '@preact/signals';

/** A short confirmation. If `text` is given, it could not be copied and has to be shown. */
export const notice = signal<{ message: string; text?: string } | undefined>(undefined);

export function download(name: string, content: string | Uint8Array | Blob, type: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function copy(what: string, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    notice.value = { message: `Copied the ${what}.` };
  } catch {
    notice.value = { message: `The browser would not copy the ${what}. Here it is:`, text };
  }
}

export const fileName = (label: string): string =>
  label
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .replace(/^-|-$/g, '') || 'chart';
