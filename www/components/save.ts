// Handing things to the user: as a download, or on the clipboard.
import { signal } from '@preact/signals';
import { toPdf } from '../engine/press';
import { failureOf, refuse, type Failure } from '../protocol/failure';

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

export const pictureUrl = (svg: string): string => `data:image/svg+xml,${encodeURIComponent(svg)}`;

async function toPng(svg: string, scale: number): Promise<Blob> {
  const [image, canvas] = [new Image(), document.createElement('canvas')];
  image.src = pictureUrl(svg);
  await image.decode();
  [canvas.width, canvas.height] = [scale * image.width, scale * image.height];
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  return (
    blob ?? refuse('The figure is too large for a PNG in this browser. Save it as PDF or SVG.')
  );
}

export const PICTURES = { pdf: 'application/pdf', svg: 'image/svg+xml', png: 'image/png' };

export type Picture = keyof typeof PICTURES;

/** A PNG has `scale` pixels in each CSS pixel. Resolves with the failure, if there is one. */
export async function savePicture(
  name: string,
  kind: Picture,
  svg: string,
  scale: number,
): Promise<Failure | undefined> {
  try {
    const content =
      kind === 'pdf' ? await toPdf(svg) : kind === 'png' ? await toPng(svg, scale) : svg;
    download(`${name}.${kind}`, content, PICTURES[kind]);
    return undefined;
  } catch (thrown) {
    return failureOf(thrown);
  }
}
