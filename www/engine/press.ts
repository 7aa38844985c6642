// Turns a figure into a PDF. That module is fetched only when one is saved.
import pressUrl from '../pkg/press_bg.wasm?url';
import { refuse } from '../protocol/failure';

let started = false;

async function press(): Promise<(svg: string) => Uint8Array> {
  try {
    const { default: init, pdf } = await import('../pkg/press');
    if (!started) await init({ module_or_path: await (await fetch(pressUrl)).arrayBuffer() });
    started = true;
    return pdf;
  } catch {
    refuse('The writer for PDF could not be fetched. Check the connection, or save as SVG.');
  }
}

/** Throws a failure if the font lacks a character. */
export async function toPdf(svg: string): Promise<Uint8Array> {
  const pdf = await press();
  try {
    return pdf(svg);
  } catch (cause) {
    if (typeof cause !== 'string') throw cause;
    refuse(`${cause} Change that label, or save the figure as SVG or PNG.`);
  }
}
