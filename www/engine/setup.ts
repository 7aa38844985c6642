// What the engine is asked for.
import { systemNamed, type Settings, type Simulation, type Value, type Variation } from './wasm';

/** A simulation with its analysis, and its sweep if it has one. A link holds exactly this. */
export interface Setup {
  simulation: Simulation;
  settings: Settings;
  variation?: Variation;
}

/** Lays `change` over the settings. A field set to undefined returns to its default. */
export function changed(settings: Settings, change: Settings): Settings {
  const entries = Object.entries<unknown>({ ...settings, ...change });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** The settings that suit any recording. */
export function portable(settings: Settings): Settings {
  const { search, washout, method, alpha, factor, family, temporal, seed, task } = settings;
  return changed(
    { search, washout, method, alpha, factor, family, temporal, seed },
    { task: task?.startsWith('column') ? undefined : task },
  );
}

export function initialValues(system: string): Record<string, Value> {
  const parameters = systemNamed(system)?.parameters ?? [];
  const entries = parameters.map(({ name, control }): [string, Value] => {
    if (control.kind === 'number') return [name, control.initial];
    return [name, control.kind === 'choice' ? (control.options[0] ?? '') : false];
  });
  return Object.fromEntries(entries);
}
