// A figure's SVG as a file for a paper.
import CRC32 from 'crc-32';
import { press } from '../engine/press';
import { failureOf, refuse, type Failure } from '../protocol/failure';
import { download } from './save';

const PIXELS_PER_METRE = 96 / 0.0254;
/** The bytes of a PNG's signature and header. */
const PNG_HEAD = 33;
/** Device pixels in each CSS pixel of the labels that a PDF holds as a picture: 600 in an inch. */
const LABEL_SCALE = 6.25;

export const pictureUrl = (svg: string): string => `data:image/svg+xml,${encodeURIComponent(svg)}`;

async function painted(svg: string, scale: number): Promise<HTMLCanvasElement> {
  const [image, canvas] = [new Image(), document.createElement('canvas')];
  image.src = pictureUrl(svg);
  await image.decode();
  [canvas.width, canvas.height] = [scale * image.width, scale * image.height];
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** The chunk that states a PNG's resolution, which a canvas leaves out. */
function resolution(scale: number): Uint8Array<ArrayBuffer> {
  const chunk = new Uint8Array(21);
  const view = new DataView(chunk.buffer);
  view.setUint32(0, 9);
  chunk.set(new TextEncoder().encode('pHYs'), 4);
  for (const at of [8, 12]) view.setUint32(at, Math.round(scale * PIXELS_PER_METRE));
  chunk[16] = 1;
  view.setInt32(17, CRC32.buf(chunk.subarray(4, 17)));
  return chunk;
}

async function toPng(svg: string, scale: number): Promise<Blob> {
  const canvas = await painted(svg, scale);
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) refuse('The figure is too large for a PNG in this browser. Save it as PDF or SVG.');
  return new Blob([png.slice(0, PNG_HEAD), resolution(scale), png.slice(PNG_HEAD)]);
}

/** Labels in a script that the PDF's font lacks are set by the browser, and laid over the rest as a picture. */
async function toPdf(svg: string): Promise<Uint8Array> {
  const { pdf, canSet } = await press();
  const foreign: string[] = [];
  const rest = svg.replace(/<text.*?<\/text>/gs, (text) =>
    canSet(text) ? text : (foreign.push(text), ''),
  );
  if (foreign.length === 0) return pdf(svg);
  const labels = await painted(
    `${svg.slice(0, svg.indexOf('>') + 1)}${foreign.join('')}</svg>`,
    LABEL_SCALE,
  );
  const picture = `<image width="100%" height="100%" preserveAspectRatio="none" href="${labels.toDataURL()}"/>`;
  return pdf(rest.replace('</svg>', `${picture}</svg>`));
}

const TYPES = { pdf: 'application/pdf', svg: 'image/svg+xml', png: 'image/png' };

export type Picture = keyof typeof TYPES;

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
    download(`${name}.${kind}`, content, TYPES[kind]);
    return undefined;
  } catch (thrown) {
    return failureOf(thrown);
  }
}
