// Handing things to the user: as a download, or on the clipboard.
import { signal } from '@preact/signals';
import type { Drawing } from '../engine/wasm';

/** Device pixels in each CSS pixel of a PNG: about 380 dpi across a journal's page. */
const PNG_SCALE = 4;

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
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-|-$/g, '') || 'chart';

export function savePng(drawing: Drawing, name: string): void {
  const [canvas, [width, height]] = [document.createElement('canvas'), drawing.printSize()];
  [canvas.width, canvas.height] = [PNG_SCALE * width, PNG_SCALE * height];
  drawing.print(canvas, PNG_SCALE);
  canvas.toBlob((blob) => blob && download(name, blob, 'image/png'));
}
