// The workbench's sweep. It follows the set-up, and starts again whenever that changes its runs.
import { computed, effect, signal } from '@preact/signals';
import type { Address } from '../../app/address';
import { Batch, type Plan } from '../../store/batch';
import { fileSweepCommand, sweepCommand } from '../../sharing/command';
import type { Lanes } from '../../engine/scheduler';
import { course, type Settings, type Simulation, type Variation } from '../../pkg/engine';
import type { Lab } from '../../app/lab';

/** Throws the engine's message if the variation cannot be used. */
export function planOf(simulation: Simulation, settings: Settings, variation: Variation): Plan {
  const { axis, named, stations } = course(simulation, variation);
  const bars = stations.map(({ label, simulations }) => ({
    label,
    jobs: simulations.map((simulation) => ({ source: { simulation }, settings })),
  }));
  return { axis, named, bars };
}

export class Sweeper {
  readonly batch: Batch;
  /** Files that get a bar each. Their ids are apart from those of the workbench's own. */
  readonly files = signal<{ id: number; file: File }[]>([]);
  private ids = 0;

  /** A string says why there is no plan. */
  readonly plan = computed<Plan | string | undefined>(() => {
    const { lab } = this;
    const [settings, variation] = [lab.settings.value, lab.variation.value];
    if (lab.mode.value === 'data') {
      const [spikes, reading] = [{}, lab.reading.value];
      const bars = this.files.value.map(({ id, file }) => ({
        label: file.name,
        jobs: [
          {
            source: { id: `${id} ${JSON.stringify(reading)}`, files: [file], spikes, reading },
            settings,
          },
        ],
      }));
      return bars.length > 0 ? { axis: 'File', named: true, bars } : undefined;
    }
    try {
      return variation && planOf(lab.simulation.value, settings, variation);
    } catch (error) {
      return String(error);
    }
  });

  constructor(
    private readonly lab: Lab,
    lanes: Lanes,
    address: Address,
  ) {
    this.batch = new Batch(lanes);
    const key = computed(() => JSON.stringify(this.plan.value));
    let started: string | undefined;
    effect(() => {
      if (address.lesson.value === undefined) {
        if (key.value !== started) this.restart();
        started = key.value;
      } else if (this.batch.progress.peek() !== undefined) {
        // The lesson needs the workers.
        this.batch.stop();
        started = 'nothing';
      }
    });
    effect(() => {
      const own = (file: File): boolean => this.files.peek().some((entry) => entry.file === file);
      if (!lab.chosen.value.every(own)) this.files.value = [];
    });
  }

  restart(): void {
    const plan = this.plan.peek();
    if (typeof plan === 'object') {
      this.batch.start([plan]);
    } else {
      this.batch.stop();
      this.batch.board.value = undefined;
    }
  }

  /** Gives each of the chosen files a bar, or makes them trials of one recording again. */
  separate(apart: boolean): void {
    const files = this.files.value.map(({ file }) => file);
    if (apart === files.length > 0) return;
    const order = (a: File, b: File): number =>
      a.name.localeCompare(b.name, 'en', { numeric: true });
    const chosen = apart ? [...this.lab.chosen.value].sort(order) : [];
    this.files.value = chosen.map((file) => ({ id: ++this.ids, file }));
    this.lab.open(apart ? chosen.slice(0, 1) : files, true);
  }

  command(): string {
    const { simulation, settings, variation } = this.lab.setup.value;
    if (this.lab.mode.value === 'simulate' && variation)
      return sweepCommand(simulation, settings, variation);
    const names = this.files.value.map(({ file }) => file.name);
    return fileSweepCommand(names, { ...this.lab.reading.value, ...this.lab.settings.value });
  }

  /** Shows one bar's breakdown in the workbench. */
  open(bar: number): void {
    const plan = this.plan.value;
    const job = typeof plan === 'object' ? plan.bars[bar]?.jobs[0] : undefined;
    if (!job || !('source' in job)) return;
    const result = this.batch.stale.value ? undefined : this.batch.board.value?.bars[bar]?.result;
    if ('simulation' in job.source) this.lab.simulate(job.source.simulation);
    else this.lab.open(job.source.files, true);
    if (result)
      this.lab.runner.show({ ...result, given: job.settings }, 'simulation' in job.source);
  }
}
