// The user's files, how they are read, and the settings for analysing them.
import { batch, computed, effect, signal } from '@preact/signals';
import type { Scheduler } from '../../engine/scheduler';
import { changed, portable } from '../../engine/setup';
import type { Preview, Reading, Settings, SpikeSettings } from '../../engine/wasm';
import { failure } from '../../protocol/failure';
import { areNamed } from '../../protocol/files';
import type { Id } from '../../store/collection';
import type { Display } from '../../store/display';
import type { Store } from '../../store/store';

const NO_FILES: File[] = [];

/** A lone series needs a partner, and states with no input that is named as one may get it. */
type Lack = 'partner' | 'input';

export class DataState {
  readonly settings = signal<Settings>({});
  readonly reading = signal<Reading>({});
  readonly spikes = signal<SpikeSettings>({});

  private readonly chosenId = signal<Id | undefined>(undefined);
  private readonly read = signal<{ id: Id; preview: Preview } | undefined>(undefined);
  /** Whether the chosen files are still to be read. */
  private unread = false;
  /** What the chosen files lack to be a recording, once that is known. */
  private lack?: Lack;
  /** The files before them, while those might be their other half. */
  private before?: { files: File[]; lack: Lack };

  /** The files last chosen, whether or not they could be read. */
  readonly chosen = computed(
    () => this.store.recordings.get(this.chosenId.value)?.files ?? NO_FILES,
  );
  /** The recording that was last read successfully, and its columns. */
  readonly recording = computed(() => this.store.recordings.get(this.read.value?.id));
  readonly preview = computed(() => this.read.value?.preview);
  /** Why the last attempt gave no result. */
  readonly failure = computed(() => {
    const status = this.display.status.value;
    return status.kind === 'failed' ? status.failure : undefined;
  });

  constructor(
    private readonly store: Store,
    private readonly display: Display,
    readonly scheduler: Scheduler,
  ) {
    store.recordings.hold(() => [this.chosenId.value, this.read.value?.id]);
    effect(() => {
      if (this.failure.value?.settings.includes('files'))
        queueMicrotask(() => this.learn('partner'));
    });
  }

  /** Opens files that the user has just given. An input and its states may come one after the other. */
  take(files: File[]): void {
    const [earlier, lack] = [this.chosen.value, this.lack];
    this.open(files);
    const isAgain = earlier.some((old) => files.some((file) => file.name === old.name));
    this.before = lack && !isAgain ? { files: earlier, lack } : undefined;
  }

  private learn(lack?: Lack): void {
    const { before } = this;
    [this.lack, this.before] = [lack, undefined];
    if (before && lack && [before.lack, lack].includes('partner')) {
      this.open([...before.files, ...this.chosen.value]);
    }
  }

  run(): void {
    const [settings, source] = [this.settings.value, this.recording.value];
    this.giveUpUnreadable();
    if (this.unread) {
      this.open(this.chosen.value);
    } else if (!source) {
      this.display.stop();
    } else if (settings.input?.length === 0 || settings.states?.length === 0) {
      const missing = settings.input?.length === 0 ? 'the input' : 'a state';
      this.display.fail(failure(`Mark a column as ${missing}.`));
    } else {
      this.display.analyze({ source, settings });
    }
  }

  /** After a failure, later runs go back to the recording that could be read. */
  giveUpUnreadable(): void {
    if (this.failure.value) this.unread = false;
  }

  /** Files that cannot be read change nothing. Files `akin` to the last keep their roles. */
  open(files: File[], akin = false): void {
    if (files.length === 0) return;
    [this.lack, this.before] = [undefined, undefined];
    batch(() => {
      const earlier = this.earlierReading(files);
      if (files !== this.chosen.value && !akin) {
        this.reading.value = earlier?.reading ?? {};
        if (earlier?.spikes) this.spikes.value = earlier.spikes;
      }
      const settings = akin || earlier ? this.settings.value : portable(this.settings.value);
      const [reading, spikes] = [this.reading.value, this.spikes.value];
      const source = this.store.recordings.add({ files, reading, spikes });
      [this.chosenId.value, this.unread] = [source.id, true];
      this.display.analyze({ source, settings }, (preview) => {
        this.unread = false;
        batch(() => {
          this.read.value = { id: source.id, preview };
          this.settings.value = settings;
        });
        const lack = preview.lone ? 'partner' : preview.has_input ? undefined : 'input';
        queueMicrotask(() => this.learn(lack));
      });
    });
  }

  close(): void {
    this.lack = undefined;
    [this.read.value, this.chosenId.value, this.unread] = [undefined, undefined, false];
  }

  adjust(change: Settings): void {
    this.settings.value = changed(this.settings.value, change);
    this.run();
  }

  adjustSpikes(change: SpikeSettings): void {
    this.spikes.value = { ...this.spikes.value, ...change };
    if (this.chosen.value.length <= 2) this.open(this.chosen.value);
  }

  /** Reads the chosen files again. A field set to undefined is detected. */
  adjustReading(change: Reading): void {
    this.reading.value = { ...this.reading.value, ...change };
    this.open(this.chosen.value);
  }

  /** How these files were read, if they are the ones behind a result that was saved or kept. */
  private earlierReading(files: File[]): { reading?: Reading; spikes?: SpikeSettings } | undefined {
    const source = this.recording.value ? undefined : this.display.result.value?.report.source;
    if (!source || !('files' in source)) return undefined;
    return areNamed(files, source.files) ? source : undefined;
  }
}
