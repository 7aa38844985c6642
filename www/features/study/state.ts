// The workbench's sweep. It follows the set-up, and starts again whenever that changes its runs.
import { batch, computed, effect, signal, type ReadonlySignal } from '@preact/signals';
import { planOf, type Plan } from '../../engine/plan';
import type { Scheduler } from '../../engine/scheduler';
import type { Setup } from '../../engine/setup';
import { filePoints, type Reading, type Settings } from '../../engine/wasm';
import { failureOf, type Failure } from '../../protocol/failure';
import type { Analysis } from '../../protocol/messages';
import { fileSweepCommand, sweepCommand } from '../../sharing/command';
import { Batch } from '../../store/batch';
import type { Id } from '../../store/collection';
import type { Outcome } from '../../store/outcome';
import type { Store } from '../../store/store';

/** What the study needs of the workbench around it. */
interface Subject {
  readonly mode: ReadonlySignal<'simulate' | 'data'>;
  readonly simulate: { readonly setup: ReadonlySignal<Setup> };
  readonly data: {
    readonly chosen: ReadonlySignal<File[]>;
    readonly reading: ReadonlySignal<Reading>;
    readonly settings: ReadonlySignal<Settings>;
    readonly columns: ReadonlySignal<string[] | undefined>;
    open(files: File[], akin: boolean): void;
  };
  /** Turns to one source, with its result if there is one already. */
  inspect(source: Analysis['source'], result?: Id): void;
}

const namesOf = (files: File[]): string[] => files.map((file) => file.name);

/** Numbers in names sort as numbers, with their signs and their fractions. */
function byName(a: File, b: File): number {
  const pieces = ({ name }: File): string[] => name.split(/((?:(?<![^_= ])-)?\d+(?:\.\d+)?)/);
  const theirs = pieces(b);
  const orders = pieces(a).map((piece, at) => {
    const other = theirs[at] ?? '';
    return at % 2 ? Number(piece) - Number(other) : piece.localeCompare(other, 'en');
  });
  return orders.find((order) => order !== 0) ?? 0;
}

export class StudyState {
  readonly batch: Batch;
  /** Files that get a bar each. */
  readonly files = signal<File[]>([]);
  /** Whether files that are named as repeats of one another share their bar. */
  readonly grouped = signal(false);
  private readonly points = computed(() =>
    filePoints(namesOf(this.files.value), this.grouped.value),
  );
  /** A recording for each bar. */
  private readonly recordings = signal<Id[]>([]);

  /** The last two sweeps that ran to their end, so that a look elsewhere does not lose them. */
  private readonly finished = signal<{ key: string; outcome: Outcome }[]>([]);

  /** Undefined if nothing is swept. */
  private readonly attempt = computed<Plan | { failure: Failure } | undefined>(() => {
    const { mode, simulate } = this.subject;
    if (mode.value === 'data') return this.filePlan();
    try {
      return simulate.setup.value.variation && planOf(simulate.setup.value);
    } catch (thrown) {
      return { failure: failureOf(thrown) };
    }
  });
  readonly plan = computed(() => {
    const attempt = this.attempt.value;
    return attempt && 'bars' in attempt ? attempt : undefined;
  });
  /** Why there is no plan. */
  readonly failure = computed(() => {
    const attempt = this.attempt.value;
    return attempt && 'failure' in attempt ? attempt.failure : undefined;
  });

  /** While it is `paused`, the study leaves the workers to others. */
  constructor(
    private readonly store: Store,
    scheduler: Scheduler,
    private readonly subject: Subject,
    paused: ReadonlySignal<boolean>,
  ) {
    this.batch = new Batch(store, scheduler);
    store.recordings.hold(() => this.recordings.value);
    store.results.hold(() =>
      this.finished.value.flatMap(({ outcome }) => outcome.bars.map((bar) => bar.result)),
    );
    this.followFiles();
    this.followPlan(paused);
  }

  /** How many files there are to give a bar each. */
  get fileCount(): number {
    return this.files.value.length || this.subject.data.chosen.value.length;
  }

  /** Whether the files' names tell of several points, and of repeats. */
  get canGroup(): boolean {
    const files = this.files.value.length > 0 ? this.files.value : this.subject.data.chosen.value;
    const points = filePoints(namesOf(files), true).length;
    return points > 1 && points < files.length;
  }

  restart(): void {
    const plan = this.plan.peek();
    if (plan) this.batch.start([plan]);
    else this.batch.clear();
  }

  /** Gives each of the chosen files a bar, or makes them trials of one recording again. */
  separate(apart: boolean, grouped = false): void {
    const [files, { data }] = [this.files.value, this.subject];
    if (apart === files.length > 0 && grouped === this.grouped.value) return;
    const sorted = apart ? [...(files.length > 0 ? files : data.chosen.value)].sort(byName) : [];
    batch(() => {
      this.files.value = sorted;
      this.grouped.value = grouped;
      data.open(apart ? (this.filesByPoint()[0] ?? []) : files, true);
    });
  }

  command(): string {
    const { mode, simulate, data } = this.subject;
    const { simulation, settings, variation } = simulate.setup.value;
    if (mode.value === 'simulate' && variation)
      return sweepCommand(simulation, settings, variation);
    const options = { group: this.grouped.value, ...data.reading.value, ...data.settings.value };
    return fileSweepCommand(namesOf(this.files.value), options);
  }

  /** Shows one bar's breakdown in the workbench. */
  open(bar: number): void {
    const job = this.plan.value?.bars[bar]?.jobs[0];
    if (!job || !('source' in job)) return;
    const result = this.batch.stale.value ? undefined : this.batch.result(bar);
    this.subject.inspect(job.source, result?.id);
  }

  private filesByPoint(): File[][] {
    return this.points.value.map(([, places]) => places.flatMap((i) => this.files.value[i] ?? []));
  }

  private filePlan(): Plan | undefined {
    const { data } = this.subject;
    const [settings, columns] = [data.settings.value, data.columns.value];
    const bars = this.recordings.value
      .flatMap((id) => this.store.recordings.get(id) ?? [])
      .map((source, bar) => ({
        label: this.points.value[bar]?.[0] ?? '',
        jobs: [{ source, settings, columns }],
      }));
    return bars.length > 0 ? { axis: 'File', named: true, bars } : undefined;
  }

  /** Other files end the sweep, and another way of reading makes other recordings of its files. */
  private followFiles(): void {
    const { chosen, reading } = this.subject.data;
    effect(() => {
      if (!chosen.value.every((file) => this.files.peek().includes(file))) this.files.value = [];
    });
    effect(() => {
      const how = { reading: reading.value, spikes: {} };
      this.recordings.value = this.filesByPoint().map(
        (files) => this.store.recordings.add({ files, ...how }).id,
      );
    });
  }

  private followPlan(paused: ReadonlySignal<boolean>): void {
    const key = computed(() => JSON.stringify(this.plan.value ?? null));
    let started: string | undefined;
    effect(() => {
      if (!paused.value) {
        if (key.value !== started) {
          started = key.value;
          const earlier = this.finished.peek().find((sweep) => sweep.key === key.value);
          if (earlier) this.batch.show(earlier.outcome);
          else this.restart();
        }
      } else if (this.batch.progress.peek() !== undefined) {
        this.batch.stop();
        started = undefined;
      }
    });
    effect(() => {
      const [outcome, progress] = [this.batch.outcome.value, this.batch.progress.value];
      const [plan, done] = [
        this.plan.peek(),
        outcome?.bars.flatMap((bar) => [...bar.runs, ...bar.failures]),
      ];
      const isWhole =
        progress === undefined && done?.length === plan?.bars.flatMap((bar) => bar.jobs).length;
      if (!started || !isWhole || !outcome?.bars.some((bar) => bar.runs.length > 0)) return;
      const others = this.finished.peek().filter((sweep) => sweep.key !== started);
      this.finished.value = [...others.slice(-1), { key: started, outcome }];
    });
  }
}
