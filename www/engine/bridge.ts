// The page's line to a lead worker and its helpers: one run at a time, which can be aborted.
import type { Failure } from '../protocol/failure';
import type { FromWorker, Job, RunEvent, ToWorker } from '../protocol/messages';
import { readerModule } from './reader';
import { spawnWorker } from './spawn';

/** Milliseconds that the lead gets to notice a cancel before the workers are replaced. */
const CANCEL_TIMEOUT = 400;

export class Crash extends Error {}

export class Bridge {
  private workers: Worker[] = [];
  private listener?: (message: Exclude<FromWorker, { kind: 'alive' | 'needs-reader' }>) => void;

  /** The `size` workers start with the first run. */
  constructor(
    private readonly module: WebAssembly.Module,
    private readonly size: number,
  ) {}

  /**
   * Resolves once the workers are free again, with the engine's failure if it refused the job.
   * No event follows an abort. Rejects with a `Crash` if a worker dies; the next run gets new ones.
   */
  run(
    job: Job,
    signal: AbortSignal,
    onEvent: (event: RunEvent) => void,
  ): Promise<Failure | undefined> {
    const lead = this.workers[0] ?? this.spawn();
    let watchdog: ReturnType<typeof setTimeout> | undefined;
    const finished = new AbortController();
    return new Promise<Failure | undefined>((resolve, reject) => {
      const abort = (): void => {
        lead.postMessage({ kind: 'cancel' } satisfies ToWorker);
        watchdog = setTimeout(() => {
          this.discard();
          resolve(undefined);
        }, CANCEL_TIMEOUT);
      };
      signal.addEventListener('abort', abort, { signal: finished.signal });
      this.listener = (message) => {
        if (message.kind === 'crash') reject(new Crash(message.message));
        else if (message.kind === 'end') resolve(signal.aborted ? undefined : message.failure);
        else if (!signal.aborted) onEvent(message);
      };
      lead.postMessage({ kind: 'run', job } satisfies ToWorker);
    }).finally(() => {
      clearTimeout(watchdog);
      finished.abort();
      this.listener = undefined;
    });
  }

  /** Returns the lead. */
  private spawn(): Worker {
    const { module } = this;
    const channels = Array.from({ length: this.size - 1 }, () => new MessageChannel());
    const helpers = channels.map((channel) => channel.port1);
    const lead = this.startWorker((lock) => ({ kind: 'lead', module, helpers, lock }), helpers);
    for (const { port2 } of channels) {
      this.startWorker((lock) => ({ kind: 'help', module, lead: port2, lock }), [port2]);
    }
    return lead;
  }

  private startWorker(greeting: (lock: string) => ToWorker, ports: MessagePort[]): Worker {
    const worker = spawnWorker();
    const lock = `capacity-lab-${Math.random()}`;
    const hear = (message: FromWorker): void => {
      if (!this.workers.includes(worker)) return;
      if (message.kind === 'crash') this.discard();
      if (message.kind === 'alive') {
        void navigator.locks.request(lock, () =>
          hear({ kind: 'crash', message: 'it was stopped' }),
        );
      } else if (message.kind === 'needs-reader') {
        void readerModule().then((module) =>
          worker.postMessage({ kind: 'reader', module } satisfies ToWorker),
        );
      } else {
        this.listener?.(message);
      }
    };
    worker.onmessage = (event: MessageEvent<FromWorker>) => hear(event.data);
    worker.onerror = (event) => {
      event.preventDefault();
      hear({ kind: 'crash', message: event.message || 'it could not be loaded' });
    };
    worker.postMessage(greeting(lock), ports);
    this.workers.push(worker);
    return worker;
  }

  private discard(): void {
    for (const worker of this.workers.splice(0)) worker.terminate();
  }
}
