// The simulation that the user has set up.
import { batch, computed, signal } from '@preact/signals';
import { changed, edited, initialValues, portable, TYPED, type Setup } from '../../engine/setup';
import {
  allSystems,
  systemNamed,
  type Settings,
  type Simulation,
  type Value,
  type Variation,
} from '../../engine/wasm';
import type { ScoringJob } from '../../protocol/messages';
import type { Display } from '../../store/display';

type Values = Record<string, Value>;

/** Some systems are there to show temporal capacity. */
const usualSettings = (system: string): Settings => ({
  temporal: systemNamed(system)?.temporal || undefined,
});

/** A little bias gives the first example even degrees too, so that every chart has something to show. */
const opening = (system: string): Values => (system === allSystems()[0]?.name ? { bias: 0.1 } : {});

export class SimulateState {
  readonly settings = signal<Settings>({});
  /** The parameter that is swept, if one is. */
  readonly variation = signal<Variation | undefined>(undefined);

  /** How it is scored. */
  readonly scores = signal<Pick<ScoringJob, 'scoring' | 'similar'>>({ scoring: {} });

  private readonly system = signal(allSystems()[0]?.name ?? '');
  private readonly seed = signal(1);
  /** Each system keeps its parameters while another is chosen. */
  private readonly values = signal<Record<string, Values>>({});

  readonly simulation = computed<Simulation>(() => ({
    system: this.system.value,
    seed: this.seed.value,
    parameters: this.values.value[this.system.value] ?? {},
  }));

  readonly setup = computed<Setup>(() => ({
    simulation: this.simulation.value,
    settings: this.settings.value,
    variation: this.variation.value,
  }));

  constructor(private readonly display: Display) {
    this.choose({ parameters: opening(this.system.value) });
  }

  run(): void {
    const { simulation, settings } = this.setup.value;
    this.display.analyze({ source: { simulation }, settings });
  }

  change(change: Partial<Simulation>): void {
    batch(() => this.choose(change));
    this.run();
  }

  /** Takes other equations. Those that start `afresh` have all their own defaults. */
  edit(model: string, afresh: boolean): void {
    const { simulation, settings, variation } = this.setup.value;
    const parameters = afresh ? initialValues(TYPED, model) : edited(simulation.parameters, model);
    const isSwept =
      !afresh && [variation?.vary, variation?.across].every((name) => !name || name in parameters);
    this.restore({
      simulation: { ...simulation, parameters },
      settings: afresh ? portable(settings) : settings,
      variation: isSwept ? variation : undefined,
    });
    this.run();
  }

  adjust(change: Settings): void {
    this.settings.value = changed(this.settings.value, change);
    this.run();
  }

  /** Takes a set-up without running it. Parameters that it lacks take their defaults. */
  restore({ simulation, settings, variation }: Setup): void {
    batch(() => {
      const parameters = {
        ...initialValues(simulation.system, simulation.parameters.model),
        ...simulation.parameters,
      };
      this.choose(simulation);
      this.values.value = { ...this.values.value, [simulation.system]: parameters };
      this.settings.value = changed({}, settings);
      this.variation.value = variation;
    });
  }

  /** Back to the system's usual parameters and settings. */
  reset(): void {
    const {
      system,
      parameters: { model },
    } = this.simulation.value;
    this.restore({
      simulation: {
        system,
        seed: 1,
        parameters: { ...opening(system), ...(model !== undefined && { model }) },
      },
      settings: usualSettings(system),
    });
    this.run();
  }

  private choose({
    system = this.system.value,
    seed = this.seed.value,
    parameters,
  }: Partial<Simulation>): void {
    if (system !== this.system.value) {
      // Cures and sweeps suit one system only.
      this.settings.value = changed(portable(this.settings.value), usualSettings(system));
      this.variation.value = undefined;
      this.scores.value = { scoring: {} };
    }
    this.system.value = system;
    this.seed.value = seed;
    const values = this.values.value;
    this.values.value = {
      ...values,
      [system]: { ...(values[system] ?? initialValues(system)), ...parameters },
    };
  }
}
