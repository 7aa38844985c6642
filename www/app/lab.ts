// What the user has chosen. Every change asks the runner for a new result.
import { batch, computed, signal } from '@preact/signals';
import { toLink, type Setup } from '../sharing/link';
import {
  systems,
  type Preview,
  type Reading,
  type Settings,
  type Simulation,
  type SpikeSettings,
  type System,
  type Value,
  type Variation,
} from '../pkg/engine';
import type { FileSet } from '../protocol/messages';
import { reopen } from './reopen';
import { setupOf, type Result } from '../engine/result';
import type { Runner } from '../store/display';
import { isReportFile } from '../sharing/saved';

export type Mode = 'simulate' | 'data';

function initialValues({ parameters }: System): Record<string, Value> {
  const entries = parameters.map(({ name, control }): [string, Value] => {
    if (control.kind === 'number') return [name, control.initial];
    return [name, control.kind === 'choice' ? (control.options[0] ?? '') : false];
  });
  return Object.fromEntries(entries);
}

/** The settings that suit any recording. */
function portable(settings: Settings): Settings {
  const { search, washout, method, alpha, factor, family, temporal, seed, task } = settings;
  const kept = { search, washout, method, alpha, factor, family, temporal, seed };
  return { ...kept, task: task?.startsWith('column') ? undefined : task };
}

export class Lab {
  readonly systems = systems();
  readonly mode = signal<Mode>('simulate');
  /** The files that were last read successfully. */
  readonly recording = signal<(FileSet & { preview: Preview }) | undefined>(undefined);

  readonly spikeSettings = signal<SpikeSettings>({});
  readonly reading = signal<Reading>({});
  /** The files last chosen, whether or not they could be read. */
  readonly chosen = signal<File[]>([]);

  /** The simulator's parameter that is swept, if one is. */
  readonly variation = signal<Variation | undefined>(undefined);
  /** How often files have been given. */
  readonly drops = signal(0);
  readonly pinned = signal<Result | undefined>(undefined);

  private readonly system = signal(this.systems[0]?.name ?? '');
  private readonly seed = signal(1);
  private readonly values = signal(
    Object.fromEntries(this.systems.map((s) => [s.name, initialValues(s)])),
  );
  private readonly byMode = signal<Record<Mode, Settings>>({ simulate: {}, data: {} });
  /** Whether the chosen files are still to be read. */
  private unread = false;

  readonly settings = computed(() => this.byMode.value[this.mode.value]);
  readonly dataSettings = computed(() => this.byMode.value.data);
  readonly simulation = computed<Simulation>(() => ({
    system: this.system.value,
    seed: this.seed.value,
    parameters: this.values.value[this.system.value] ?? {},
  }));

  readonly setup = computed<Setup>(() => ({
    simulation: this.simulation.value,
    settings: this.byMode.value.simulate,
    variation: this.variation.value,
  }));

  constructor(readonly runner: Runner) {
    // A little bias gives the first example even degrees too, so that every chart has something to
    // show.
    this.choose({ parameters: { bias: 0.1 } });
  }

  /** Sets what is given without running it. Parameters that a set-up lacks take their defaults. */
  restore({ mode, setup, data }: { mode: Mode; setup?: Setup; data?: Settings }): void {
    batch(() => {
      if (setup) {
        const { simulation, settings, variation } = setup;
        const system = this.systems.find(({ name }) => name === simulation.system);
        const parameters = { ...(system && initialValues(system)), ...simulation.parameters };
        this.choose({ ...simulation, parameters });
        this.store('simulate', settings);
        this.variation.value = variation;
      }
      if (data) this.store('data', data);
      this.mode.value = mode;
    });
  }

  /** Runs the simulation, unless its result is the one on show. */
  resume(): void {
    if (this.mode.value === 'data') return;
    const shown = this.runner.result.value && setupOf(this.runner.result.value);
    const current =
      shown && toLink(shown) === toLink({ ...this.setup.value, variation: undefined });
    if (current) this.runner.stop({ kind: 'idle' });
    else this.run();
  }

  closeFiles(): void {
    [this.recording.value, this.chosen.value, this.unread] = [undefined, [], false];
  }

  setMode(mode: Mode): void {
    if (mode === this.mode.value) return;
    this.mode.value = mode;
    this.run();
  }

  simulate(change: Partial<Simulation>): void {
    batch(() => this.choose(change));
    this.run();
  }

  private choose({
    system = this.system.value,
    seed = this.seed.value,
    parameters,
  }: Partial<Simulation>): void {
    if (system !== this.system.value) {
      // Cures suit one system only, and some systems are there to show temporal capacity.
      const temporal = this.systems.find(({ name }) => name === system)?.temporal
        ? true
        : undefined;
      this.store('simulate', { ...portable(this.byMode.value.simulate), temporal });
      this.variation.value = undefined;
    }
    this.system.value = system;
    this.seed.value = seed;
    this.values.value = {
      ...this.values.value,
      [system]: { ...this.values.value[system], ...parameters },
    };
  }

  /** Lays `change` over the settings. A field set to undefined returns to its default. */
  adjust(change: Settings): void {
    this.store(this.mode.value, { ...this.settings.value, ...change });
    this.run();
  }

  /** Applies a cure to the result on screen, which may belong to the other tab. */
  cure(mode: Mode, change: Settings): void {
    this.mode.value = mode;
    this.adjust(change);
  }

  adjustSpikes(change: SpikeSettings): void {
    this.spikeSettings.value = { ...this.spikeSettings.value, ...change };
    if (this.chosen.value.length === 2) this.open(this.chosen.value);
  }

  /** Reads the chosen files again. A field set to undefined is detected. */
  adjustReading(change: Reading): void {
    this.reading.value = { ...this.reading.value, ...change };
    this.open(this.chosen.value);
  }

  /** Files that cannot be read change nothing. Files `akin` to the last keep their roles. */
  open(files: File[], akin = false): void {
    if (files.length === 0) return;
    this.drops.value++;
    if (files.some(isReportFile)) return void reopen(this, files);
    this.mode.value = 'data';
    // The files behind a result that was saved or kept are read and analysed as they were then.
    const earlier = this.recording.value ? undefined : this.runner.result.value?.report.source;
    const again =
      earlier &&
      'files' in earlier &&
      String([...earlier.files].sort()) === String(files.map((file) => file.name).sort());
    if (files !== this.chosen.value && !akin) {
      this.reading.value = (again ? earlier.reading : undefined) ?? {};
      if (again && earlier.spikes) this.spikeSettings.value = earlier.spikes;
    }
    [this.chosen.value, this.unread] = [files, true];
    const settings = akin || again ? this.settings.value : portable(this.settings.value);
    const source = {
      id: this.drops.value,
      files,
      spikes: this.spikeSettings.value,
      reading: this.reading.value,
    };
    this.runner.request({ source, settings }, (preview) => {
      this.unread = false;
      this.recording.value = { ...source, preview };
      this.store('data', settings);
    });
  }

  run(): void {
    const [settings, recording] = [this.settings.value, this.recording.value];
    if (this.runner.status.value.kind === 'failed') this.unread = false;
    if (this.mode.value === 'simulate') {
      this.runner.request({ source: { simulation: this.simulation.value }, settings });
    } else if (this.unread) {
      this.open(this.chosen.value);
    } else if (!recording) {
      this.runner.stop({ kind: 'idle' });
    } else if (settings.input?.length === 0 || settings.states?.length === 0) {
      const missing = settings.input?.length === 0 ? 'the input' : 'a state';
      this.runner.stop({ kind: 'failed', message: `Mark a column as ${missing}.` });
    } else {
      const { id, files, spikes, reading } = recording;
      this.runner.request({ source: { id, files, spikes, reading }, settings });
    }
  }

  private store(mode: Mode, settings: Settings): void {
    const given = Object.entries(settings).filter(([, value]) => value !== undefined);
    this.byMode.value = { ...this.byMode.value, [mode]: Object.fromEntries(given) };
  }
}
