// Decides which job runs, and holds what the page shows of it.
import { signal } from '@preact/signals';
import type { Preview } from '../pkg/engine';
import { Crash, type Pool } from '../engine/bridge';
import type { Analysis, RunEvent } from '../protocol/messages';
import { resultOf, type Result } from '../engine/result';

/** Milliseconds that an overtaken simulation may go on, so that a dragged slider shows results. */
const GRACE = 700;

export type Status =
  | { kind: 'idle' | 'cancelled' }
  | { kind: 'running'; stage: string; share: number; secondsLeft?: number }
  | { kind: 'failed'; message: string };

interface Request {
  job: Analysis;
  onPreview?: (preview: Preview) => void;
}

interface Run extends Request {
  control: AbortController;
  started: number;
  /** When it began to make measurable progress. */
  working?: number;
  shown: boolean;
}

export class Runner {
  readonly result = signal<Result | undefined>(undefined);
  readonly status = signal<Status>({ kind: 'idle' });
  private current?: Run;
  /** Only the newest request waits; older ones are forgotten. */
  private next?: Request;

  constructor(private readonly pool: Pool) {}

  request(job: Analysis, onPreview?: (preview: Preview) => void): void {
    this.next = { job: { ...job, partial: true }, onPreview };
    this.status.value = { kind: 'running', stage: 'Starting', share: 0 };
    const run = this.current;
    if (!run) {
      void this.work();
    } else if ('simulation' in job.source && 'simulation' in run.job.source && !run.shown) {
      setTimeout(() => run.control.abort(), run.started + GRACE - performance.now());
    } else {
      run.control.abort();
    }
  }

  /** Shows a result from elsewhere. If it is `enough`, the work in hand is dropped. */
  show(result: Result, enough = true): void {
    if (enough) this.stop({ kind: 'idle' });
    this.result.value = result;
  }

  /** Stops all work, and shows `status` instead. */
  stop(status: Status): void {
    this.next = undefined;
    this.current?.control.abort();
    this.status.value = status;
  }

  private async work(): Promise<void> {
    for (let request = this.take(); request; request = this.take()) {
      const control = new AbortController();
      const run: Run = { ...request, control, started: performance.now(), shown: false };
      this.current = run;
      const message = await this.attempt(run);
      if (!this.next && !control.signal.aborted) {
        this.status.value = message ? { kind: 'failed', message } : { kind: 'idle' };
      }
    }
    this.current = undefined;
  }

  private take(): Request | undefined {
    const request = this.next;
    this.next = undefined;
    return request;
  }

  /** After a crash the job gets one more try, on new workers. */
  private async attempt(run: Run, retry = true): Promise<string | undefined> {
    try {
      return await this.pool.run(run.job, run.control.signal, (event) => this.hear(run, event));
    } catch (error) {
      if (!(error instanceof Crash)) throw error;
      if (retry && !run.control.signal.aborted) return this.attempt(run, false);
      return (
        `The analysis crashed twice (${error.message}). Your data and settings are kept. ` +
        'If the device is short of memory, use fewer rows, fewer states or a shorter search.'
      );
    }
  }

  private hear(run: Run, event: RunEvent): void {
    if (event.kind === 'preview') {
      // The analysis counts its progress afresh.
      run.working = undefined;
      run.onPreview?.(event.preview);
    } else if (event.kind === 'progress' && !this.next) {
      const { stage, share } = event;
      if (share > 0) run.working ??= performance.now();
      const seconds = (performance.now() - (run.working ?? Infinity)) / 1000;
      const secondsLeft = seconds > 0.5 ? (seconds * (1 - share)) / share : undefined;
      this.status.value = { kind: 'running', stage, share, secondsLeft };
    } else if (event.kind === 'result') {
      const { report, excerpt, final } = event;
      this.result.value = { ...resultOf(report, excerpt, final), given: run.job.settings };
      run.shown = true;
      if (this.next && !final) run.control.abort();
    }
  }
}
