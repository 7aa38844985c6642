// The one owner of what the workbench shows: a result, the pinned one, and how the work is going.
import { computed, signal, type ReadonlySignal } from '@preact/signals';
import { Newest } from '../engine/newest';
import { resultOf } from '../engine/result';
import type { Scheduler } from '../engine/scheduler';
import type { Preview, Report } from '../engine/wasm';
import type { Failure } from '../protocol/failure';
import type { Analysis, RunEvent } from '../protocol/messages';
import type { Id } from './collection';
import type { Store } from './store';

/** Milliseconds that an overtaken simulation gets to show its first result. */
const GRACE = 700;

export type Status =
  | { kind: 'idle' | 'cancelled' }
  | { kind: 'running'; stage: string; share: number; secondsLeft?: number }
  | { kind: 'failed'; failure: Failure };

export interface Hooks {
  /** Hears that the job's files have been read. */
  onPreview?: (preview: Preview) => void;
  onFailure?: (failure: Failure) => void;
  guess?: Guess;
}

/** Nothing is heard of a job that is a guess until a report `fits`. If none does, something else is done `instead`. */
export interface Guess {
  fits: (report: Report) => boolean;
  instead: (failure?: Failure) => void;
}

const gist = ({ source, settings, samples, total }: Report): string =>
  JSON.stringify([source, settings, samples, total]);

export class Display {
  private readonly shownId = signal<Id | undefined>(undefined);
  private readonly pinnedId = signal<Id | undefined>(undefined);
  private readonly state = signal<Status>({ kind: 'idle' });
  private readonly requests = new Newest();
  /** Whether the workers are on a simulation that has shown nothing yet. */
  private deservesGrace = false;

  readonly result = computed(() => this.store.results.get(this.shownId.value));
  readonly pinned = computed(() => this.store.results.get(this.pinnedId.value));
  /** Whether the result on show is the pinned one, be it after a reload or another run. */
  readonly isPinned = computed(() => {
    const [shown, pinned] = [this.result.value, this.pinned.value];
    return !!shown && !!pinned && gist(shown.report) === gist(pinned.report);
  });
  readonly status: ReadonlySignal<Status> = this.state;

  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
  ) {
    store.results.hold(() => [this.shownId.value, this.pinnedId.value]);
  }

  /** Shows the job's results as they come. */
  analyze(job: Analysis, hooks: Hooks = {}): void {
    this.state.value = { kind: 'running', stage: 'Starting', share: 0 };
    const grace = this.deservesGrace && 'simulation' in job.source ? GRACE : 0;
    this.requests.request((signal) => this.work(job, signal, hooks), grace);
  }

  /** Shows a result from the store. Work in hand goes on, and will replace it. */
  show(id: Id | undefined): void {
    this.shownId.value = id;
  }

  pin(id: Id | undefined): void {
    this.pinnedId.value = id;
  }

  /** Ends the work in hand. The last result stays. */
  stop(status: Status = { kind: 'idle' }): void {
    this.requests.stop();
    this.state.value = status;
  }

  fail(failure: Failure): void {
    this.stop({ kind: 'failed', failure });
  }

  private async work(job: Analysis, signal: AbortSignal, hooks: Hooks): Promise<void> {
    const { requests } = this;
    const origin = 'files' in job.source ? job.source.id : undefined;
    let { guess } = hooks;
    let preview: Preview | undefined;
    /** When it began to make measurable progress. */
    let working: number | undefined;
    const onEvent = (event: RunEvent): void => {
      if (event.kind === 'preview') {
        // The analysis counts its progress afresh.
        working = undefined;
        ({ preview } = event);
        if (!guess) hooks.onPreview?.(preview);
      } else if (event.kind === 'progress' && !requests.overtaken) {
        const { stage, share } = event;
        if (share > 0) working ??= performance.now();
        const seconds = (performance.now() - (working ?? Infinity)) / 1000;
        const secondsLeft = seconds > 0.5 ? (seconds * (1 - share)) / share : undefined;
        this.state.value = { kind: 'running', stage, share, secondsLeft };
      } else if (event.kind === 'result' && guess?.fits(event.report) !== false) {
        if (guess && preview) hooks.onPreview?.(preview);
        guess = undefined;
        this.show(this.store.results.add({ ...resultOf(event), origin }).id);
        this.deservesGrace = false;
        if (requests.overtaken && !event.final) requests.advance();
      }
    };
    this.deservesGrace = false;
    const failure = await this.scheduler.run({
      job: { ...job, partial: true },
      cores: 'all',
      signal,
      onStart: () => (this.deservesGrace = 'simulation' in job.source),
      onEvent,
    });
    if (signal.aborted || requests.overtaken) return;
    if (guess) {
      guess.instead(failure);
      return;
    }
    this.state.value = failure ? { kind: 'failed', failure } : { kind: 'idle' };
    if (failure) hooks.onFailure?.(failure);
  }
}
