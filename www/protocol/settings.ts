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
  rank_cut: 'number',
  task: 'text',
  seed: 'number',
};
