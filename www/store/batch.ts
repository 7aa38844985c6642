// Runs the jobs behind one sweep or one figure of a lesson. Only the newest plan counts.
import { batch, signal } from '@preact/signals';
import type { Lanes } from '../engine/scheduler';
import { Drawing, type Bar, type Sweep, type SweepChart } from '../pkg/engine';
import type { Job, RunEvent } from '../protocol/messages';
import { resultOf, type Charts, type Result } from '../engine/result';

/** Milliseconds that a plan gets before a newer one replaces it, so that a dragged slider shows. */
const TURN = 200;

export interface Plan {
  axis: string;
  named: boolean;
  bars: { label: string; series?: string; jobs: Job[] }[];
}

export const single = (job: Job): Plan => ({
  axis: '',
  named: true,
  bars: [{ label: '', jobs: [job] }],
});

/** What has come of one bar's jobs. Only the first job's result is kept whole. */
export interface Slot extends Bar {
  /** Which of the plans these outcomes belong to. */
  stage: number;
  result?: Result;
  picture?: { figure: Uint8Array; words: string };
}

export interface Board extends Omit<Plan, 'bars'> {
  bars: Slot[];
}

/** Without the whole results, which the engine does not need. */
export function sweepOf({ axis, named, bars }: Sweep): Sweep {
  return {
    axis,
    named,
    bars: bars.map(({ label, series, runs, failures }) => ({ label, series, runs, failures })),
  };
}

export function chartsOf(board: Sweep): Charts<SweepChart> {
  return { drawing: (chart) => Drawing.ofSweep(sweepOf(board), chart) };
}

export class Batch {
  /** An older plan's board stays until the new plan has its first outcome. */
  readonly board = signal<Board | undefined>(undefined);
  readonly stale = signal(false);
  /** The share of the jobs that is done, while any are left. */
  readonly progress = signal<number | undefined>(undefined);
  private control = new AbortController();
  private started = -Infinity;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly lanes: Lanes) {}

  /** The plans have the same bars, and each sharpens the one before. */
  start(stages: Plan[]): void {
    clearTimeout(this.timer);
    [this.progress.value, this.stale.value] = [0, true];
    const begin = (): void => {
      this.timer = undefined;
      this.control.abort();
      [this.control, this.started] = [new AbortController(), performance.now()];
      void this.work(stages, this.control.signal);
    };
    this.timer = setTimeout(begin, this.started + TURN - performance.now());
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.control.abort();
    if (this.stale.peek()) this.board.value = undefined;
    this.progress.value = undefined;
  }

  private async work(stages: Plan[], aborted: AbortSignal): Promise<void> {
    const [first] = stages;
    if (!first) return;
    const blank = ({ label, series }: Omit<Plan['bars'][number], 'jobs'>, stage: number): Slot => ({
      label,
      series,
      stage,
      runs: [],
      failures: [],
    });
    let bars = first.bars.map((bar) => blank(bar, 0));
    for (const [stage, plan] of stages.entries()) {
      // Every bar gets its first run before any gets a second.
      const jobs = plan.bars
        .flatMap(({ jobs }, bar) => jobs.map((job, turn) => ({ job, bar, turn, share: 0 })))
        .sort((a, b) => a.turn - b.turn);
      const report = (): void => {
        const done = jobs.reduce((sum, { share }) => sum + share, 0) / jobs.length;
        if (!this.timer) this.progress.value = stage === stages.length - 1 ? done : 0;
      };
      const record = (bar: number, change: (slot: Slot) => Partial<Slot>): void => {
        bars = bars.map((old, index) => {
          if (index !== bar) return old;
          const slot = old.stage === stage ? old : { ...blank(old, stage), result: old.result };
          return { ...slot, ...change(slot) };
        });
        batch(() => {
          this.board.value = { axis: plan.axis, named: plan.named, bars };
          this.stale.value = this.timer !== undefined;
        });
      };
      const run = async (entry: (typeof jobs)[number]): Promise<void> => {
        const hear = (event: RunEvent): void => {
          if (event.kind === 'progress') {
            entry.share = event.share;
            report();
          } else if (event.kind === 'picture') {
            record(entry.bar, () => ({ picture: event }));
          } else if (event.kind === 'result') {
            const whole = resultOf(event.report, event.excerpt, true);
            record(entry.bar, ({ runs, result }) => ({
              runs: [...runs, event.brief],
              result: entry.turn === 0 ? whole : result,
            }));
          }
        };
        const failure = await this.lanes.run(entry.job, aborted, hear);
        if (aborted.aborted) return;
        if (failure) {
          record(entry.bar, ({ failures, result }) => ({
            failures: [...failures, failure],
            result: entry.turn === 0 ? undefined : result,
          }));
        }
        entry.share = 1;
        report();
      };
      await Promise.all(jobs.map(run));
      if (aborted.aborted) return;
    }
    if (!this.timer) this.progress.value = undefined;
  }
}
