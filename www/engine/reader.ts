// The module that turns bytes into text and arrays. It is fetched only once a worker has a file to read.
import readerUrl from '../pkg/unpack_bg.wasm?url';

let compiled: Promise<WebAssembly.Module | undefined> | undefined;

/** Undefined if it cannot be fetched, and then the next call tries again. */
export const readerModule = (): Promise<WebAssembly.Module | undefined> =>
  (compiled ??= fetch(readerUrl)
    // Compiling from bytes works whatever content type the host sends.
    .then(async (reply) => WebAssembly.compile(await reply.arrayBuffer()))
    .catch(() => (compiled = undefined)));
