// Bytes to text and arrays. The page hands over that module once there is a file to read.
import init, { Decoder, firstText, unpack, type Sink, type Source } from '../pkg/unpack';
import { refuse } from '../protocol/failure';
import type { FromWorker } from '../protocol/messages';
import { refuseUnreadable } from './pieces';

/** Only workers have it, so the page's types lack it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

interface Formats {
  /** `report` is told the share that is done, and may throw to stop the reading. */
  read: (file: File, sink: Sink, report: (share: number) => void) => void;
  /** Undefined unless these first bytes of a file are plain text. */
  firstText: (start: Uint8Array, encoding?: string) => string | undefined;
  /** The same for all of the file. */
  decoder: (start: Uint8Array, encoding?: string) => Decoder | undefined;
}

let started = false;
let awaiting: ((module?: WebAssembly.Module) => void) | undefined;

export const takeReader = (module?: WebAssembly.Module): void => awaiting?.(module);

export async function formats(): Promise<Formats> {
  if (!started) {
    const module = await new Promise<WebAssembly.Module | undefined>((resolve) => {
      awaiting = resolve;
      self.postMessage({ kind: 'needs-reader' } satisfies FromWorker);
    });
    if (!module)
      refuse('The reader for files could not be fetched. Check the connection and reload.');
    await init({ module_or_path: module });
    started = true;
  }
  return {
    firstText,
    decoder: (start, encoding) => Decoder.of(start, encoding),
    read: (file, sink, report) => reading(file, report, (source) => unpack(source, sink)),
  };
}

/** Archives are read out of order, by libraries that cannot wait for a promise. */
function reading(file: File, report: (share: number) => void, read: (from: Source) => void): void {
  // Throwing through WebAssembly would leak its memory, so this waits until it has returned.
  const thrown: unknown[] = [];
  const fill = (start: number, buffer: Uint8Array): boolean => {
    try {
      report(start / file.size);
      const slice = file.slice(start, start + buffer.length);
      buffer.set(new Uint8Array(new FileReaderSync().readAsArrayBuffer(slice)));
    } catch (error) {
      thrown.push(error);
    }
    return thrown.length === 0;
  };
  try {
    read({ size: file.size, fill });
  } catch (error) {
    // The libraries for binary formats can panic on a damaged file. That is bad input like any other.
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    refuse(
      `${file.name}: The file is damaged, or too large for this device. Save it again, or save less of it.`,
    );
  }
  if (thrown[0] instanceof DOMException) refuseUnreadable(file);
  if (thrown.length > 0) throw thrown[0];
}
