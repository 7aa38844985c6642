// Scores on tasks. They follow the recording and its settings for as long as they are wanted.
import { computed, effect, signal, type ReadonlySignal } from '@preact/signals';
import { setupOf } from '../../engine/result';
import type { Scheduler } from '../../engine/scheduler';
import type { Scores } from '../../engine/wasm';
import type { Failure } from '../../protocol/failure';
import type { RunEvent, ScoringJob } from '../../protocol/messages';
import type { Display } from '../../store/display';

export class ScoresState {
  /** Whether they have been looked at since the subject last changed. */
  private readonly asked = signal(false);

  /** Never those of another recording or of other settings. */
  readonly scores = signal<Scores | undefined>(undefined);
  readonly failure = signal<Failure | undefined>(undefined);
  readonly running = signal(false);
  /** The pinned result's scores on the same tasks, if its recording is at hand. */
  private readonly pinnedScores = signal<Scores | undefined>(undefined);
  private readonly pinnedSubject = signal<Omit<ScoringJob, 'scoring'> | undefined>(undefined);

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
    readonly subject: ReadonlySignal<ScoringJob | undefined>,
    /** The tasks belong to the subject, so its owner changes them. */
    readonly adjust: (change: Partial<Pick<ScoringJob, 'scoring' | 'similar'>>) => void,
    isInView: ReadonlySignal<boolean>,
  ) {
    subject.subscribe(() => (this.asked.value = isInView.peek()));
    isInView.subscribe((is) => is && (this.asked.value = true));
    const isDue = computed(() => this.wanted.value && !this.isHeldUp.value);
    effect(() => {
      const job = subject.value;
      this.scores.value = this.failure.value = undefined;
      this.running.value = this.wanted.value && job !== undefined;
      if (!job || !isDue.value) return;
      const control = new AbortController();
      const onEvent = (event: RunEvent): void => {
        if (event.kind === 'scores') this.scores.value = event.scores;
      };
      const order = { job, signal: control.signal, onEvent };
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
      const isOpen = subject && 'files' in subject.source && subject.source.id === pinned?.origin;
      this.pinnedSubject.value = setup
        ? { source: { simulation: setup.simulation }, settings: setup.settings }
        : isOpen
          ? { source: subject.source, settings: pinned.given ?? subject.settings }
          : undefined;
    });
    const tasks = computed(() => this.subject.value?.scoring);
    effect(() => {
      const [subject, scoring] = [this.pinnedSubject.value, tasks.value];
      this.pinnedScores.value = undefined;
      if (!subject || !scoring || !this.wanted.value) return;
      const control = new AbortController();
      const onEvent = (event: RunEvent): void => {
        if (event.kind === 'scores') this.pinnedScores.value = event.scores;
      };
      void scheduler.run({
        job: { ...subject, scoring, similar: undefined },
        cores: 'one',
        signal: control.signal,
        onEvent,
      });
      return () => control.abort();
    });
  }
}
