// Scores on tasks. They follow the recording and its settings for as long as they are wanted.
import { computed, effect, signal, type ReadonlySignal } from '@preact/signals';
import { setupOf } from '../../engine/result';
import type { Scheduler } from '../../engine/scheduler';
import type { Scores, Scoring } from '../../engine/wasm';
import type { Failure } from '../../protocol/failure';
import { areNamed } from '../../protocol/files';
import type { Analysis, RunEvent } from '../../protocol/messages';
import type { Display } from '../../store/display';

export type Subject = Pick<Analysis, 'source' | 'settings'>;

export class ScoresState {
  /** Whether they have been looked at since the subject last changed. */
  private readonly asked = signal(false);
  readonly scoring = signal<Scoring>({});
  readonly similar = signal<File | undefined>(undefined);

  /** Never those of another recording or of other settings. */
  readonly scores = signal<Scores | undefined>(undefined);
  readonly failure = signal<Failure | undefined>(undefined);
  readonly running = signal(false);
  /** The pinned result's scores on the same tasks, if its recording is at hand. */
  private readonly pinnedScores = signal<Scores | undefined>(undefined);
  private readonly pinnedSubject = signal<Subject | undefined>(undefined);

  /** Why the drive has no capacities, if scores are all that it can have. */
  readonly refusal = computed(() => {
    const status = this.display.status.value;
    const isFinal = status.kind === 'failed' && status.failure.settings.includes('score');
    return isFinal ? status.failure : undefined;
  });
  /** Those, unless the pinned result is the one on show. */
  readonly rival = computed(() =>
    this.display.isPinned.value ? undefined : this.pinnedScores.value,
  );
  private readonly wanted = computed(() => this.asked.value || this.refusal.value !== undefined);
  /** The analysis comes first, and has all cores. */
  readonly isHeldUp = computed(
    () => this.display.status.value.kind !== 'idle' && this.refusal.value === undefined,
  );

  constructor(
    private readonly display: Display,
    scheduler: Scheduler,
    readonly subject: ReadonlySignal<Subject | undefined>,
    isInView: ReadonlySignal<boolean>,
  ) {
    subject.subscribe(() => (this.asked.value = isInView.peek()));
    isInView.subscribe((is) => is && (this.asked.value = true));
    const isDue = computed(() => this.wanted.value && !this.isHeldUp.value);
    const sourceId = computed(() => {
      const source = subject.value?.source;
      return source && 'files' in source ? source.id : undefined;
    });
    sourceId.subscribe(() => (this.similar.value = undefined));
    effect(() => {
      const [job, scoring, similar] = [subject.value, this.scoring.value, this.similar.value];
      this.scores.value = this.failure.value = undefined;
      this.running.value = this.wanted.value && job !== undefined;
      if (!job || !isDue.value) return;
      const control = new AbortController();
      const onEvent = (event: RunEvent): void => {
        if (event.kind === 'scores') this.scores.value = event.scores;
      };
      const order = { job: { ...job, scoring, similar }, signal: control.signal, onEvent };
      void scheduler.run({ ...order, cores: 'all' }).then((failure) => {
        if (!control.signal.aborted) [this.failure.value, this.running.value] = [failure, false];
      });
      return () => control.abort();
    });
    this.followPinned(scheduler);
  }

  private followPinned(scheduler: Scheduler): void {
    const { display } = this;
    display.pinned.subscribe((pinned) => {
      const [setup, subject] = [pinned && setupOf(pinned), this.subject.value];
      const source = pinned?.report.source;
      const isOpen =
        display.isPinned.value &&
        subject &&
        'files' in subject.source &&
        source &&
        'files' in source &&
        areNamed(subject.source.files, source.files) &&
        display.status.value.kind !== 'failed';
      this.pinnedSubject.value = setup
        ? { source: { simulation: setup.simulation }, settings: setup.settings }
        : isOpen
          ? subject
          : undefined;
    });
    effect(() => {
      const [subject, scoring] = [this.pinnedSubject.value, this.scoring.value];
      this.pinnedScores.value = undefined;
      if (!subject || !this.wanted.value) return;
      const control = new AbortController();
      const onEvent = (event: RunEvent): void => {
        if (event.kind === 'scores') this.pinnedScores.value = event.scores;
      };
      void scheduler.run({
        job: { ...subject, scoring },
        cores: 'one',
        signal: control.signal,
        onEvent,
      });
      return () => control.abort();
    });
  }
}
