// What the engine is asked for.
import {
  describeModel,
  systemNamed,
  type Parameter,
  type Settings,
  type Simulation,
  type Value,
  type Variation,
} from './wasm';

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

/** The simulator whose parameters depend on its `model`. */
export const TYPED = 'equations';

let described: [model: string, Parameter[]] | undefined;

/** Of a built-in simulator, or of a typed `model`. */
export function parametersOf(system: string, model?: Value): Parameter[] {
  const usual = systemNamed(system)?.parameters ?? [];
  const text = usual.flatMap(({ control }) =>
    control.kind === 'text' ? String(model ?? control.initial) : [],
  )[0];
  if (text === undefined) return usual;
  if (described?.[0] !== text) described = [text, describeModel(text, false).parameters];
  return described[1];
}

export function initialValues(system: string, model?: Value): Record<string, Value> {
  const entries = parametersOf(system, model).map(({ name, control }): [string, Value] => {
    if (control.kind === 'text') return [name, model ?? control.initial];
    if (control.kind === 'choice') return [name, control.options[control.initial] ?? ''];
    return [name, control.kind === 'number' && control.initial];
  });
  return Object.fromEntries(entries);
}

/** The values for an edited `model`. What the user has moved stays, unless its default was edited too. */
export function edited(old: Record<string, Value>, model: string): Record<string, Value> {
  const [before, usual] = [initialValues(TYPED, old.model), initialValues(TYPED, model)];
  const kept = Object.entries(old).filter(
    ([name]) => name in usual && usual[name] === before[name],
  );
  return { ...usual, ...Object.fromEntries(kept) };
}

/** The comment that a model begins with. */
export const titleOf = (model: Value): string | undefined =>
  /^#\s*(\S.{0,59})/.exec(String(model))?.[1];
