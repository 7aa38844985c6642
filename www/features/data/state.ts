// The one owner of the user's recording. Each control changes the recording that it shows.
import { batch, computed, signal } from '@preact/signals';
import type { Scheduler } from '../../engine/scheduler';
import type { Reading, Report, Settings, SpikeSettings } from '../../engine/wasm';
import { failure, type Failure } from '../../protocol/failure';
import { areNamed } from '../../protocol/files';
import type { Conditions } from '../../protocol/messages';
import type { Display, Guess } from '../../store/display';
import { areOfOneExperiment, areOfOneRecording, paired } from './pairing';
import {
  adjusted,
  empty,
  following,
  inForce,
  preferences,
  reread,
  type Recording,
} from './recording';

export interface Held {
  chosen: Recording;
  /** The last one that could be read, for as long as the chosen one has not been. */
  fallback?: Recording;
  /** The one that the chosen files replaced, which they may belong to. */
  earlier?: Recording;
  /** Whether the two have been tried together. */
  wereTried?: boolean;
  /** Whether the files are one point of a study, whose conditions they share. */
  isShared: boolean;
}

const conditionsOf = ({
  settings,
  columns,
  source: { reading, spikes },
}: Recording): Conditions => ({
  settings,
  columns,
  reading,
  spikes,
});

const needsPartner = (failure?: Failure): boolean => failure?.settings.includes('files') === true;

export class DataState {
  readonly held = signal<Held>({ chosen: empty(), isShared: false });

  /** The files last chosen, whether or not they could be read. */
  readonly chosen = computed(() => this.held.value.chosen);
  /** The recording that was last read. */
  readonly read = computed(() =>
    this.chosen.value.preview ? this.chosen.value : this.held.value.fallback,
  );
  /** Why the last attempt gave no result. */
  readonly failure = computed(() => {
    const status = this.display.status.value;
    return status.kind === 'failed' ? status.failure : undefined;
  });
  /** The one that the settings belong to. Files that cannot be read leave them with the recording on show. */
  readonly inUse = computed(() => (this.failure.value && this.read.value) ?? this.chosen.value);
  /** Whether the first result of the chosen files is still to come. */
  readonly isAwaited = computed(
    () =>
      this.display.status.value.kind === 'running' &&
      this.display.result.value?.origin !== this.chosen.value.source.id,
  );
  readonly inForce = computed(() => inForce(this.inUse.value));
  readonly conditions = computed(() => conditionsOf(this.chosen.value));

  constructor(
    private readonly display: Display,
    readonly scheduler: Scheduler,
  ) {}

  /** Opens files that the user has just given, in place of the present ones. */
  take(files: File[], pooled: boolean): void {
    const [last, chosen, saved] = [this.inUse.value, this.chosen.value, this.savedReport(files)];
    // Files that are still being read may turn out to be a half.
    const earlier = chosen.isHalf || this.isAwaited.value ? chosen : this.read.value;
    this.hold(following(last, files, pooled), { earlier, wereTried: false });
    if (!saved || !('files' in saved.source)) {
      this.run();
      return;
    }
    const { reading = {}, spikes = {} } = saved.source;
    // Another file may have the same name.
    this.analyze(reread(last, { files, pooled: true, reading, spikes }), {
      fits: (report) => areOfOneRecording(report, saved),
      instead: () => this.run(),
    });
  }

  /** Makes this the recording, and analyses it. */
  open(recording: Recording): void {
    const isSame = recording.source.files === this.chosen.value.source.files;
    batch(() => {
      this.hold(recording, isSame ? {} : { earlier: undefined });
      this.run();
    });
  }

  /** Opens one point of the study, or with no files, none. */
  inspect(files: File[] = []): void {
    this.open(reread(this.chosen.value, { files, pooled: true }));
  }

  run(): void {
    const recording = this.chosen.value;
    const { input, states } = inForce(recording);
    if (recording.source.files.length === 0) {
      this.display.stop();
    } else if (recording.preview && (input?.length === 0 || states?.length === 0)) {
      this.display.fail(
        failure(`Mark a column as ${input?.length === 0 ? 'the input' : 'a state'}.`),
      );
    } else {
      this.analyze(recording);
    }
  }

  adjust(change: Settings, cure = false, of = this.inUse.value): void {
    this.open(adjusted(of, change, cure));
  }

  /** A field set to undefined is detected. */
  adjustReading(change: Reading, of = this.chosen.value): void {
    this.open(reread(of, { reading: { ...of.source.reading, ...change } }));
  }

  adjustSpikes(change: SpikeSettings, of = this.chosen.value): void {
    this.open(reread(of, { spikes: { ...of.source.spikes, ...change } }));
  }

  /** The scores of the recording that was read need no new analysis. */
  adjustScores(change: Partial<Pick<Recording, 'scoring' | 'similar'>>): void {
    const [held, read] = [this.held.value, this.read.value];
    if (read)
      this.held.value = {
        ...held,
        [read === held.chosen ? 'chosen' : 'fallback']: { ...read, ...change },
      };
  }

  /** Closes the files, and keeps these settings for when they come again. */
  close(settings: Settings, own: string[]): void {
    this.held.value = { chosen: empty(settings, own), isShared: false };
  }

  /** The conditions with which other files would start. */
  fresh(): Conditions {
    return conditionsOf(following(this.inUse.value, [], false));
  }

  /** Takes a study's conditions for every point that is opened, or with none, ends that. */
  share(conditions?: Conditions): void {
    const last = this.chosen.value;
    if (!conditions) {
      if (last.source.files.length === 0) this.close(preferences(last), []);
      else this.held.value = { ...this.held.value, isShared: false };
      return;
    }
    const { settings, columns, reading, spikes } = conditions;
    // What a study brings along is no choice for other files.
    const usual = new Map(Object.entries<unknown>({ ...preferences(last) }));
    const own = Object.entries<unknown>({ ...settings })
      .filter(([name, value]) => name === 'task' || value !== usual.get(name))
      .map(([name]) => name);
    const chosen = { ...reread(empty(settings, own), { reading, spikes }), columns };
    this.held.value = { chosen, isShared: true };
  }

  private hold(chosen: Recording, more: Partial<Held>): void {
    const fallback =
      chosen.preview || chosen.source.files.length === 0 ? undefined : this.read.value;
    this.held.value = { ...this.held.value, chosen, fallback, ...more };
  }

  /** A `guess` becomes the recording once its report fits. */
  private analyze(recording: Recording, guess?: Guess): void {
    const { source, settings, columns } = recording;
    const learn = (found: Partial<Recording>): void => {
      this.hold({ ...(guess ? recording : this.chosen.value), ...found }, {});
      queueMicrotask(() => this.pair());
    };
    this.display.analyze(
      { source, settings, columns },
      {
        onPreview: (preview) => !recording.preview && learn({ preview, isHalf: preview.lone }),
        onFailure: (failure) => needsPartner(failure) && learn({ isHalf: true }),
        guess,
      },
    );
  }

  /** An input and its states may come one after the other. They are joined only if the one explains the other. */
  private pair(): void {
    const { chosen, earlier, wereTried } = this.held.value;
    if (!earlier || wereTried) return;
    this.hold(chosen, { wereTried: true });
    const both = paired(earlier, chosen);
    if (!both) return;
    this.analyze(both, {
      fits: areOfOneExperiment,
      // Files that were asked for stay together, so that the user can settle why they do not fit.
      instead: (failure) =>
        failure && earlier.isHalf && !needsPartner(failure) ? this.open(both) : this.run(),
    });
  }

  /** The report on show, if it was saved or kept, and names these files. */
  private savedReport(files: File[]): Report | undefined {
    const { report, origin } = this.display.result.value ?? {};
    const isNamed = report && 'files' in report.source && areNamed(files, report.source.files);
    return isNamed && origin === undefined && !this.read.value ? report : undefined;
  }
}
