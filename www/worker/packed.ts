// Binary formats, whose module is fetched only when a file needs it.
import type { Sink, Source } from '../pkg/unpack';
import unpackUrl from '../pkg/unpack_bg.wasm?url';
import { refuse } from '../protocol/failure';

/** Only workers have it, so the page's types lack it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

type Unpack = (file: File, sink: Sink, report: (share: number) => void) => void;

let started = false;

export async function unpacker(): Promise<Unpack> {
  try {
    const { default: init, unpack } = await import('../pkg/unpack');
    // Compiling from bytes works whatever content type the host sends.
    if (!started) await init({ module_or_path: await (await fetch(unpackUrl)).arrayBuffer() });
    started = true;
    return (file, sink, report) => surviving(() => unpack(source(file, report), sink));
  } catch {
    refuse('The reader for binary files could not be fetched. Check the connection and reload.');
  }
}

/** Archives are read out of order, by libraries that cannot wait for a promise. */
function source(file: File, report: (share: number) => void): Source {
  return {
    size: file.size,
    fill(start, buffer) {
      report(start / file.size);
      try {
        const slice = file.slice(start, start + buffer.length);
        buffer.set(new Uint8Array(new FileReaderSync().readAsArrayBuffer(slice)));
        return true;
      } catch {
        return false;
      }
    },
  };
}

/** The libraries for binary formats can panic on a damaged file. That is bad input like any other. */
function surviving(read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    refuse('The file is damaged, or too large for this device. Save it again, or save less of it.');
  }
}
