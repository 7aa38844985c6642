// How much memory a worker may use, and giving it back.

/**
 * The bytes that a tab can count on: under half of the device's memory, and within WebAssembly's
 * 4 GB. Only Chromium tells how much there is, so elsewhere a phone is taken to have 2 GB.
 */
export function spareMemory(): number {
  const { deviceMemory, userAgent } = navigator as Navigator & { deviceMemory?: number };
  return 0.45e9 * Math.min(8, deviceMemory ?? (/Mobi|Android/.test(userAgent) ? 2 : 8));
}

/** A port whose other end is closed. */
const { port1: sink, port2: drain } = new MessageChannel();
drain.close();

/**
 * Frees a message's memory now. The collector would let tens of megabytes pile up in each worker.
 * `buffer.transfer(0)` is worse than nothing: Chromium keeps the bytes, and stops counting them.
 */
export function release({ buffer }: ArrayBufferView): void {
  sink.postMessage(null, [buffer]);
}
