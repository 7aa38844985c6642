// One open study. It runs what it lacks, and keeps earlier runs in case they are wanted again.
import { batch, computed, effect, signal } from '@preact/signals';
import type { Scheduler } from '../../engine/scheduler';
import { failureOf, type Failure } from '../../protocol/failure';
import { fileSource } from '../../protocol/files';
import type { RunEvent } from '../../protocol/messages';
import { keyOf, standings, type Plan, type Task } from './plan';
import { blank, freshId, type Contents, type Run, type StudyRecord } from './record';

/** Beside its own runs, a study keeps this many, and twice its own. */
const SPARE = 20;

export class Study {
  readonly record = signal(blank().record);
  readonly runs = signal<Run[]>([]);
  readonly files = signal<Contents['files']>(new Map());
  /** The user's stop lasts until the next change of plan. */
  private readonly stoppedAt = signal<string | undefined>(undefined);
  private readonly running = new Map<string, AbortController>();
  private readonly shares = signal(new Map<string, number>());

  private readonly attempt = computed<Plan | { failure: Failure } | undefined>(() => {
    try {
      return this.planner(this);
    } catch (thrown) {
      return { failure: failureOf(thrown) };
    }
  });
  readonly plan = computed(() => {
    const attempt = this.attempt.value;
    return attempt && 'points' in attempt ? attempt : undefined;
  });
  /** Why there is no plan. */
  readonly failure = computed(() => {
    const attempt = this.attempt.value;
    return attempt && 'failure' in attempt ? attempt.failure : undefined;
  });
  readonly standings = computed(() =>
    this.plan.value ? standings(this.plan.value, this.runs.value) : [],
  );
  private readonly tasks = computed(
    () => this.plan.value?.points.flatMap(({ tasks }) => tasks) ?? [],
  );
  private readonly planKey = computed(() =>
    keyOf(
      this.tasks.value.flatMap(({ of }) => of),
      this.plan.value?.under,
    ),
  );
  /** Every point gets its first run before any gets a second. */
  private readonly due = computed(() =>
    this.standings.value
      .flatMap(({ due, runs }) => due.map((task, turn) => ({ task, turn: turn + runs.length })))
      .sort((a, b) => a.turn - b.turn)
      .map(({ task }) => task),
  );
  readonly state = computed(() => {
    if (this.due.value.length === 0) return 'done';
    return this.stoppedAt.value === this.planKey.value ? 'stopped' : 'running';
  });
  /** The analyses that are finished, and all of them. */
  readonly count = computed(
    () => [this.tasks.value.length - this.due.value.length, this.tasks.value.length] as const,
  );
  readonly progress = computed(() => {
    const [done, all] = this.count.value;
    const share = [...this.shares.value.values()].reduce((sum, part) => sum + part, done) / all;
    // Finer steps would cost the workers a redraw for every message.
    return Math.floor(200 * share) / 200;
  });

  /** It uses the workers only while it is `active`. */
  constructor(
    readonly scheduler: Scheduler,
    private readonly planner: (study: Study) => Plan | undefined,
    active: () => boolean,
  ) {
    effect(() => {
      const [plan, due] = [
        this.plan.value,
        active() && this.state.value === 'running' ? this.due.value : [],
      ];
      const wanted = new Map(due.map((task) => [keyOf(task.of, plan?.under), task]));
      for (const [key, control] of this.running) {
        if (wanted.has(key)) continue;
        control.abort();
        this.running.delete(key);
        this.note(key, undefined);
      }
      for (const [key, task] of wanted)
        if (plan && !this.running.has(key)) void this.run(key, task, plan);
    });
  }

  get contents(): Contents {
    return { record: this.record.value, runs: this.runs.value, files: this.files.value };
  }

  take({ record, runs, files }: Contents): void {
    batch(() => {
      [this.record.value, this.runs.value, this.files.value] = [record, runs, files];
      this.resume();
    });
  }

  change(change: Partial<StudyRecord>): void {
    this.record.value = { ...this.record.peek(), ...change };
  }

  stop(): void {
    this.stoppedAt.value = this.planKey.value;
  }

  resume(): void {
    this.stoppedAt.value = undefined;
  }

  private note(key: string, share: number | undefined): void {
    const shares = new Map(this.shares.peek());
    if (share !== undefined) shares.set(key, share);
    else if (!shares.delete(key)) return;
    this.shares.value = shares;
  }

  private async run(key: string, { of, source }: Task, { conditions, under }: Plan): Promise<void> {
    if (!source) return;
    const [control, { settings, columns, reading, spikes }] = [new AbortController(), conditions];
    this.running.set(key, control);
    let result: Run['result'];
    const onEvent = (event: RunEvent): void => {
      if (event.kind === 'progress') this.note(key, event.share);
      if (event.kind === 'saved') result = { digest: event.digest, report: event.report };
    };
    const read =
      'files' in source ? fileSource({ ...source, reading, spikes, pooled: true }) : source;
    const job = { source: read, settings, columns, saved: true };
    const failure = await this.scheduler.run({
      job,
      cores: 'one',
      signal: control.signal,
      onEvent,
    });
    if (!control.signal.aborted)
      this.add({ id: freshId(), of, under, result, failure: failure?.message });
  }

  private add(run: Run): void {
    const shown = new Set(this.standings.peek().flatMap(({ runs }) => runs));
    const isSpare = (old: Run): boolean => !shown.has(old) && old.under !== undefined;
    const spare = this.runs.peek().filter((old) => isSpare(old) && old.result);
    const kept = new Set(spare.slice(-SPARE - 2 * this.tasks.peek().length));
    this.runs.value = [...this.runs.peek().filter((old) => !isSpare(old) || kept.has(old)), run];
  }
}
