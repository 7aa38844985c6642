// Turns a figure into a PDF. That module is fetched only when one is saved.
import pressUrl from '../pkg/press_bg.wasm?url';
import { refuse } from '../protocol/failure';

interface Press {
  /** Throws a failure. */
  pdf: (svg: string) => Uint8Array;
  /** Whether the font has every character of a text. */
  canSet: (text: string) => boolean;
}

let started = false;

export async function press(): Promise<Press> {
  try {
    const { default: init, pdf, canSet } = await import('../pkg/press');
    if (!started) await init({ module_or_path: await (await fetch(pressUrl)).arrayBuffer() });
    started = true;
    return { pdf: (svg) => refusing(() => pdf(svg)), canSet };
  } catch {
    refuse('The writer for PDF could not be fetched. Check the connection, or save as SVG.');
  }
}

function refusing(work: () => Uint8Array): Uint8Array {
  try {
    return work();
  } catch (cause) {
    if (typeof cause !== 'string') throw cause;
    refuse(`${cause} Save it as SVG or PNG.`);
  }
}
