// The lead's line to its helpers, and the moments at which a cancel gets through.
import type { Host } from '../pkg/engine';
import { release } from './memory';
import { throttle } from './throttle';

/** Milliseconds between chances for a cancel to arrive, and between progress messages. */
const YIELD = 15;
const PROGRESS = 60;
/** Milliseconds before the first progress message. Drawing it would only slow a short run. */
const QUIET = 250;

function ask<Reply>(port: MessagePort, message?: Uint8Array): Promise<Reply> {
  return new Promise((resolve) => {
    port.onmessage = (reply: MessageEvent<Reply>) => resolve(reply.data);
    port.postMessage(message, message ? [message.buffer] : []);
  });
}

export class Helpers {
  cancelled = false;
  /** A message to itself lets waiting messages in without the delay that timers add. */
  private readonly loopback = new MessageChannel();

  constructor(private readonly ports: MessagePort[]) {
    this.loopback.port2.onmessage = () => this.loopback.port2.postMessage(null);
  }

  host(progress: (stage: string, share: number) => void): Host {
    const [yieldDue, progressDue] = [throttle(YIELD), throttle(PROGRESS)];
    const start = performance.now();
    let sums: Float64Array[] = [];
    return {
      size: this.ports.length + 1,
      dispatch: async (tasks) => {
        // The engine has copied the last replies by now.
        sums.splice(0).forEach(release);
        const busy = this.ports.slice(0, tasks.length);
        sums = await Promise.all(busy.map((port, i) => ask<Float64Array>(port, tasks[i])));
        if (yieldDue()) await ask(this.loopback.port1);
        if (this.cancelled) throw new Error('cancelled');
        return sums;
      },
      progress: (stage, share) => {
        if (performance.now() > start + QUIET && progressDue()) progress(stage, share);
      },
    };
  }
}
