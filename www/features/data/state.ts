// The user's files, how they are read, and the settings for analysing them.
import { batch, computed, effect, signal } from '@preact/signals';
import { firstLook } from '../../engine/result';
import type { Scheduler } from '../../engine/scheduler';
import { changed, portable } from '../../engine/setup';
import type { Preview, Reading, Report, Settings, SpikeSettings } from '../../engine/wasm';
import { failure } from '../../protocol/failure';
import { areNamed } from '../../protocol/files';
import { ROLES, rolesOn } from '../../protocol/roles';
import type { Id } from '../../store/collection';
import type { Display } from '../../store/display';
import type { Store } from '../../store/store';

const NO_FILES: File[] = [];

/** A lone series needs a partner, and states with no input that is named as one may get it. */
type Lack = 'partner' | 'input';

export class DataState {
  readonly settings = signal<Settings>({});
  /** The names of the settings that belong to the recording, although they would suit others too. */
  readonly own = signal<string[]>([]);
  /** The columns on which the roles were chosen. */
  readonly columns = signal<string[] | undefined>(undefined);
  readonly reading = signal<Reading>({});
  readonly spikes = signal<SpikeSettings>({});

  private readonly chosenId = signal<Id | undefined>(undefined);
  private readonly read = signal<{ id: Id; preview: Preview } | undefined>(undefined);
  /** Files that the user has called one recording, whatever their names say. */
  private pooled?: File[];
  /** Whether the chosen files are still to be read. */
  private unread = false;
  /** What the chosen files lack to be a recording, once that is known. */
  private lack?: Lack;
  /** The files before them, while those might be their other half. */
  private before?: { files: File[]; lack: Lack };

  /** Whether the files are one point of a study, whose settings they share. */
  readonly isShared = signal(false);
  readonly conditions = computed(() => ({
    settings: this.settings.value,
    columns: this.columns.value,
    reading: this.reading.value,
    spikes: this.spikes.value,
  }));

  /** The files last chosen, whether or not they could be read. */
  readonly chosen = computed(
    () => this.store.recordings.get(this.chosenId.value)?.files ?? NO_FILES,
  );
  /** The recording that was last read successfully, and its columns. */
  readonly recording = computed(() => this.store.recordings.get(this.read.value?.id));
  readonly preview = computed(() => this.read.value?.preview);
  /** The settings, with the roles as they apply to those columns. */
  readonly inForce = computed(() => {
    const [preview, settings] = [this.preview.value, this.settings.value];
    return preview ? rolesOn(preview, settings, this.columns.value) : settings;
  });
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
  take(files: File[], pooled: boolean): void {
    this.pooled = pooled ? files : undefined;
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
    const [{ input, states }, source] = [this.inForce.value, this.recording.value];
    this.giveUpUnreadable();
    if (this.unread) {
      this.open(this.chosen.value);
    } else if (!source) {
      this.display.stop();
    } else if (input?.length === 0 || states?.length === 0) {
      this.display.fail(
        failure(`Mark a column as ${input?.length === 0 ? 'the input' : 'a state'}.`),
      );
    } else {
      this.display.analyze({ source, settings: this.settings.value, columns: this.columns.value });
    }
  }

  /** After a failure, later runs go back to the recording that could be read. */
  giveUpUnreadable(): void {
    if (this.failure.value) this.unread = false;
  }

  /** Files that cannot be read change nothing. */
  open(files: File[], saved = this.savedReport(files)): void {
    const akin = this.isShared.value;
    if (files.length === 0) return;
    [this.lack, this.before] = [undefined, undefined];
    batch(() => {
      if (files !== this.chosen.value && !akin) {
        const earlier = saved && 'files' in saved.source ? saved.source : undefined;
        this.reading.value = earlier?.reading ?? {};
        if (earlier?.spikes) this.spikes.value = earlier.spikes;
      }
      const stays = akin || !!saved || files === this.recording.value?.files;
      const settings = stays ? this.settings.value : this.preferences();
      const [reading, spikes] = [this.reading.value, this.spikes.value];
      const pooled = akin || files === this.pooled;
      const source = this.store.recordings.add({ files, reading, spikes, pooled });
      [this.chosenId.value, this.unread] = [source.id, true];
      const onPreview = (preview: Preview): void => {
        this.unread = false;
        batch(() => {
          this.read.value = { id: source.id, preview };
          if (!akin) this.settings.value = settings;
          if (!stays) [this.own.value, this.columns.value] = [[], undefined];
        });
        const lack = preview.lone ? 'partner' : preview.has_input ? undefined : 'input';
        queueMicrotask(() => this.learn(lack));
      };
      // Another file may have the same name.
      const guess = saved
        ? {
            // A look at a part of the record cannot tell.
            fits: (report: Report) => !!firstLook(report) || areOfOneRecording(report, saved),
            instead: () => this.open([...files], null),
          }
        : undefined;
      this.display.analyze({ source, settings, columns: this.columns.value }, { onPreview, guess });
    });
  }

  /** The settings that the user chose for any recording. */
  private preferences(): Settings {
    const own = Object.fromEntries(this.own.value.map((name) => [name, undefined]));
    return portable(changed(this.settings.value, own));
  }

  /** The conditions with which other files would start. */
  fresh(): DataState['conditions']['value'] {
    return {
      settings: this.preferences(),
      columns: undefined,
      reading: {},
      spikes: this.spikes.value,
    };
  }

  /** Takes a study's conditions for every file that is opened, or with none, ends that. */
  share(conditions?: Partial<DataState['conditions']['value']>): void {
    this.isShared.value = conditions !== undefined;
    if (!conditions) return;
    const { settings = {}, columns, reading = {}, spikes = {} } = conditions;
    // What a study brings along is no choice for other files.
    const before = new Map(Object.entries<unknown>({ ...this.settings.value }));
    this.own.value = Object.entries<unknown>({ ...settings })
      .filter(([name, value]) => this.own.value.includes(name) || value !== before.get(name))
      .map(([name]) => name);
    this.close();
    [this.settings.value, this.columns.value] = [settings, columns];
    [this.reading.value, this.spikes.value] = [reading, spikes];
  }

  close(): void {
    this.lack = undefined;
    if (!this.isShared.value) this.columns.value = undefined;
    [this.read.value, this.chosenId.value, this.unread] = [undefined, undefined, false];
  }

  /** A `cure` belongs to the recording that it was offered for. */
  adjust(change: Settings, cure = false): void {
    const [names, preview] = [Object.keys(change), this.preview.value];
    const setsRoles = ROLES.some((role) => role in change);
    batch(() => {
      this.settings.value = changed(setsRoles ? this.inForce.value : this.settings.value, change);
      if (setsRoles) this.columns.value = preview?.columns.map(({ name }) => name);
      const others = this.own.value.filter((name) => !names.includes(name));
      this.own.value = cure ? [...others, ...names] : others;
    });
    this.run();
  }

  adjustSpikes(change: SpikeSettings): void {
    this.spikes.value = { ...this.spikes.value, ...change };
    if (this.chosen.value.length <= 2 || this.isShared.value) this.open(this.chosen.value);
  }

  /** Reads the chosen files again. A field set to undefined is detected. */
  adjustReading(change: Reading): void {
    this.reading.value = { ...this.reading.value, ...change };
    this.open(this.chosen.value);
  }

  /** The report on show, if it was saved or kept, and names these files. */
  private savedReport(files: File[]): Report | null {
    const report =
      this.recording.value || this.isShared.value ? undefined : this.display.result.value?.report;
    return report && 'files' in report.source && areNamed(files, report.source.files)
      ? report
      : null;
  }
}

/** Under the same settings, these figures depend on nothing but the data. */
function areOfOneRecording(ours: Report, theirs: Report): boolean {
  const figures = ({ singular_values: values, input_profiles: inputs }: Report): number[] => [
    ...values,
    ...inputs.flatMap(({ autocorrelation }) => autocorrelation),
  ];
  const [a, b] = [figures(ours), figures(theirs)];
  return a.length === b.length && a.every((x, at) => Math.abs(x - (b[at] ?? NaN)) < 1e-4);
}
