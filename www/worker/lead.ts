// The lead worker: loads the data, runs the analysis, and hands sums out to the helpers.
import { Data, type Host } from '../pkg/engine';
import type { FileSet, Job, RunEvent } from '../protocol';
import { load } from './load';

/** Milliseconds between chances for a cancel to arrive, progress messages, and partial results. */
const BREATH = 15;
const PROGRESS = 60;
const PARTIAL = 300;

/** Returns true at most once in each `period`, starting one period from now. */
function throttle(period: number): () => boolean {
  let last = performance.now();
  return () => {
    const due = performance.now() - last >= period;
    if (due) last = performance.now();
    return due;
  };
}

function ask<Reply>(port: MessagePort, message?: Uint8Array): Promise<Reply> {
  return new Promise((resolve) => {
    port.onmessage = (reply: MessageEvent<Reply>) => resolve(reply.data);
    port.postMessage(message, message ? [message.buffer] : []);
  });
}

export class Lead {
  private cancelled = false;
  private loaded?: { id: number; data: Data };
  /** An echo lets waiting messages in without the delay that timers add. */
  private readonly echo = new MessageChannel();

  constructor(
    private readonly helpers: MessagePort[],
    private readonly post: (event: RunEvent) => void,
  ) {
    this.echo.port2.onmessage = () => this.echo.port2.postMessage(null);
  }

  cancel(): void {
    this.cancelled = true;
  }

  async run({ source, settings }: Job): Promise<void> {
    this.cancelled = false;
    let data: Data | undefined;
    try {
      data = 'simulation' in source ? Data.simulate(source.simulation) : await this.load(source);
      await data.analyze(settings, this.host());
      this.post({ kind: 'end' });
    } catch (error) {
      // The engine throws strings for the user. Anything else is a crash.
      if (typeof error !== 'string') throw error;
      this.post({ kind: 'end', error });
    }
    if (data !== this.loaded?.data) data?.free();
  }

  private async load(source: FileSet): Promise<Data> {
    if (this.loaded?.id === source.id) return this.loaded.data;
    const data = await load(source, (stage, share) => {
      // eslint-disable-next-line @typescript-eslint/only-throw-error -- strings end a run in good order
      if (this.cancelled) throw 'Cancelled.';
      this.post({ kind: 'progress', stage, share });
    });
    this.loaded?.data.free();
    this.loaded = { id: source.id, data };
    this.post({ kind: 'preview', preview: data.preview() });
    return data;
  }

  private host(): Host {
    const [breathDue, progressDue] = [throttle(BREATH), throttle(PROGRESS)];
    return {
      size: this.helpers.length + 1,
      dispatch: async (tasks) => {
        const busy = this.helpers.slice(0, tasks.length);
        const sums = await Promise.all(busy.map((port, i) => ask<Float64Array>(port, tasks[i])));
        if (breathDue()) await ask(this.echo.port1);
        if (this.cancelled) throw new Error('cancelled');
        return sums;
      },
      progress: (stage, share) => {
        if (progressDue()) this.post({ kind: 'progress', stage, share });
      },
      wantsPartial: throttle(PARTIAL),
      result: (report, excerpt, final) => this.post({ kind: 'result', report, excerpt, final }),
    };
  }
}
