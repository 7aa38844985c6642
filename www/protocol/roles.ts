// Roles are chosen on the columns of one table, and may then be used on another.
import type { Preview, Settings } from '../pkg/engine';

export const ROLES = ['input', 'states', 'time', 'trial'] as const;

/** The columns that were in the `choice` keep their roles. The others get the suggested ones. */
export function rolesOn({ columns }: Preview, settings: Settings, choice?: string[]): Settings {
  if (!choice) return settings;
  const [known, present] = [new Set(choice), new Set(columns.map(({ name }) => name))];
  const { input, states, time, trial, ...rest } = settings;
  if (input?.some((name) => !present.has(name))) return rest;
  const chosen = new Set(states);
  const kept = columns.filter(({ name, role }) =>
    known.has(name) ? chosen.has(name) : role === 'state',
  );
  const ifPresent = (name?: string): string | undefined =>
    !name || present.has(name) ? name : undefined;
  const named = columns.filter(({ name, role }) => role === 'input' && !known.has(name));
  const roles = {
    input: input ?? (named.length > 0 ? named.map(({ name }) => name) : undefined),
    states: states && kept.map(({ name }) => name),
    time: ifPresent(time),
    trial: ifPresent(trial),
  };
  return {
    ...rest,
    ...Object.fromEntries(Object.entries(roles).filter(([, role]) => role !== undefined)),
  };
}
