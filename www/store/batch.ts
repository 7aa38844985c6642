// The results of one figure of a lesson, filling in as its jobs finish.
import { batch, signal } from '@preact/signals';
import { Newest } from '../engine/newest';
import type { Plan } from '../engine/plan';
import { resultOf } from '../engine/result';
import type { Scheduler } from '../engine/scheduler';
import type { Job, RunEvent } from '../protocol/messages';
import type { BarOutcome, Outcome } from './outcome';
import type { Store, StoredResult } from './store';

/** Milliseconds that a plan gets before a newer one replaces it. */
const GRACE = 200;

type Change = (bar: BarOutcome) => Partial<BarOutcome>;

/** One job of a plan: the `turn`-th of its bar. */
interface Run {
  job: Job;
  bar: number;
  turn: number;
  share: number;
}

/** Every bar gets its first run before any gets a second. */
const runsOf = ({ bars }: Plan): Run[] =>
  bars
    .flatMap(({ jobs }, bar) => jobs.map((job, turn) => ({ job, bar, turn, share: 0 })))
    .sort((a, b) => a.turn - b.turn);

const blank = ({ label, series }: Pick<BarOutcome, 'label' | 'series'>, stage = 0): BarOutcome => ({
  label,
  series,
  stage,
  runs: [],
  failures: [],
});

export class Batch {
  /** An older plan's outcome stays, as `stale`, until the new plan has its first. */
  readonly outcome = signal<Outcome | undefined>(undefined);
  readonly stale = signal(false);
  /** The share of the jobs that is done, while any are left. */
  readonly progress = signal<number | undefined>(undefined);
  private readonly requests = new Newest();
  private readonly release: () => void;

  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
  ) {
    this.release = store.results.hold(
      () => this.outcome.value?.bars.map((bar) => bar.result) ?? [],
    );
  }

  /** The whole result of a bar's first job. */
  result(bar: number): StoredResult | undefined {
    return this.store.results.get(this.outcome.value?.bars[bar]?.result);
  }

  /** The plans have the same bars, and each sharpens the one before. */
  start(stages: Plan[]): void {
    [this.progress.value, this.stale.value] = [0, true];
    this.requests.request((signal) => this.work(stages, signal), GRACE);
  }

  stop(): void {
    this.requests.stop();
    if (this.stale.peek()) this.outcome.value = undefined;
    this.progress.value = undefined;
  }

  /** Stops for good, and lets the store drop the results. */
  close(): void {
    this.stop();
    this.release();
  }

  private async work(stages: Plan[], signal: AbortSignal): Promise<void> {
    const { requests } = this;
    let bars = stages[0]?.bars.map((bar) => blank(bar)) ?? [];
    for (const [stage, plan] of stages.entries()) {
      const runs = runsOf(plan);
      const report = (): void => {
        const done = runs.reduce((sum, { share }) => sum + share, 0) / runs.length;
        if (!requests.overtaken) this.progress.value = stage === stages.length - 1 ? done : 0;
      };
      const record = (index: number, change: Change): void => {
        bars = bars.map((old, place) => {
          if (place !== index) return old;
          const bar = old.stage === stage ? old : { ...blank(old, stage), result: old.result };
          return { ...bar, ...change(bar) };
        });
        batch(() => {
          this.outcome.value = { axis: plan.axis, named: plan.named, bars };
          this.stale.value = requests.overtaken;
        });
      };
      await Promise.all(
        runs.map((run) => this.perform(run, signal, report, (change) => record(run.bar, change))),
      );
      if (signal.aborted) return;
    }
    if (!requests.overtaken) this.progress.value = undefined;
  }

  private async perform(
    run: Run,
    signal: AbortSignal,
    report: () => void,
    record: (change: Change) => void,
  ): Promise<void> {
    const { job, turn } = run;
    const onEvent = (event: RunEvent): void => {
      if (event.kind === 'progress') {
        run.share = event.share;
        report();
      } else if (event.kind === 'picture') {
        record(() => ({ picture: event }));
      } else if (event.kind === 'result') {
        record(({ runs, result }) => ({
          runs: [...runs, event.digest],
          result: turn === 0 ? this.store.results.add(resultOf(event)).id : result,
        }));
      }
    };
    const failure = await this.scheduler.run({ job, cores: 'one', signal, onEvent });
    if (signal.aborted) return;
    if (failure) {
      record(({ failures, result }) => ({
        failures: [...failures, failure],
        result: turn === 0 ? undefined : result,
      }));
    }
    run.share = 1;
    report();
  }
}
