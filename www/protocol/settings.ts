// The names and kinds of the engine's settings, for checking those that come from outside.
import type { Settings } from '../pkg/engine.js';

export type Kind = 'number' | 'switch' | 'text' | 'list' | 'method';

export const SETTINGS: Record<keyof Settings, Kind> = {
  input: 'list',
  states: 'list',
  time: 'text',
  trial: 'text',
  search: 'text',
  washout: 'number',
  method: 'method',
  alpha: 'number',
  factor: 'number',
  family: 'text',
  temporal: 'switch',
  hold: 'number',
  innovations: 'switch',
  detrend: 'switch',
  average: 'switch',
  only_repeat: 'number',
  shift: 'number',
  as_recorded: 'switch',
  memoryless: 'switch',
  rows: 'text',
  ahead: 'switch',
  rank_cut: 'number',
  task: 'text',
  seed: 'number',
};

const isText = (value: unknown): boolean => typeof value === 'string';

const FITS: Record<Kind, (value: unknown) => boolean> = {
  number: Number.isFinite,
  switch: (value) => typeof value === 'boolean',
  text: isText,
  list: (value) => Array.isArray(value) && value.every(isText),
  method: (value) => value === 'fit' || value === 'paper',
};

/** The settings in something that was stored, without any that are damaged. */
export function soundSettings(stored: unknown): Settings {
  const given = (stored ?? {}) as Record<string, unknown>;
  const sound = Object.entries(SETTINGS).filter(([name, kind]) => FITS[kind](given[name]));
  return Object.fromEntries(sound.map(([name]) => [name, given[name]]));
}
