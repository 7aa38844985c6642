// The lead's line to its helpers, and the moments at which a cancel gets through.
import type { Host } from '../pkg/engine';
import { throttle } from './throttle';

/** Milliseconds between chances for a cancel to arrive, and between progress messages. */
const BREATH = 15;
const PROGRESS = 60;
/** Milliseconds before the first progress message. Drawing it would only slow a short run. */
const QUIET = 250;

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

function ask<Reply>(port: MessagePort, message?: Uint8Array): Promise<Reply> {
  return new Promise((resolve) => {
    port.onmessage = (reply: MessageEvent<Reply>) => resolve(reply.data);
    port.postMessage(message, message ? [message.buffer] : []);
  });
}

export class Crew {
  cancelled = false;
  /** An echo lets waiting messages in without the delay that timers add. */
  private readonly echo = new MessageChannel();

  constructor(private readonly helpers: MessagePort[]) {
    this.echo.port2.onmessage = () => this.echo.port2.postMessage(null);
  }

  host(progress: (stage: string, share: number) => void): Host {
    const [breathDue, progressDue] = [throttle(BREATH), throttle(PROGRESS)];
    const start = performance.now();
    let sums: Float64Array[] = [];
    return {
      size: this.helpers.length + 1,
      dispatch: async (tasks) => {
        // The engine has copied the last replies by now.
        sums.splice(0).forEach(release);
        const busy = this.helpers.slice(0, tasks.length);
        sums = await Promise.all(busy.map((port, i) => ask<Float64Array>(port, tasks[i])));
        if (breathDue()) await ask(this.echo.port1);
        if (this.cancelled) throw new Error('cancelled');
        return sums;
      },
      progress: (stage, share) => {
        if (performance.now() > start + QUIET && progressDue()) progress(stage, share);
      },
    };
  }
}
