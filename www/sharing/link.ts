// A set-up or a lesson as the part of an address after #. `docs/sharing.md` describes it.
import { parametersOf, type Setup } from '../engine/setup';
import type { Settings, System, Value, Variation } from '../engine/wasm';
import { SETTINGS, type Kind } from '../protocol/settings';

const SETTING = 'analysis.';
const VARIATION: Record<keyof Variation, Kind> = {
  vary: 'text',
  values: 'text',
  seeds: 'number',
  across: 'text',
  across_values: 'text',
};

export class BadLink extends Error {
  constructor(what: string) {
    super(`This link cannot be opened: ${what}. Check that it was copied whole.`);
  }
}

const quoted = (text: string): string => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;

/** `choices` are those of its controls, and what a teacher has added. */
export const lessonLink = (name: string, choices: Record<string, string> = {}): string =>
  `#${new URLSearchParams({ learn: name, ...choices }).toString()}`;

export const choicesIn = (link: string): Record<string, string> =>
  Object.fromEntries([...new URLSearchParams(link.slice(1))].filter(([name]) => name !== 'learn'));

export const lessonIn = (link: string): string | undefined =>
  new URLSearchParams(link.slice(1)).get('learn') ?? undefined;

/** Equal set-ups give the same link. */
export function toLink({
  simulation: { system, seed, parameters },
  settings,
  variation,
}: Setup): string {
  const named = Object.entries<unknown>({ ...settings }).map(
    ([name, value]) => [SETTING + name, value] as const,
  );
  const entries = [
    ...Object.entries({ system, seed }),
    ...Object.entries(parameters).sort(),
    ...Object.entries({ ...variation }),
    ...named.sort(),
  ];
  // A mistyped number would spoil the whole link.
  const given = entries.filter(
    ([, value]) => value !== undefined && !(typeof value === 'number' && !Number.isFinite(value)),
  );
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return `#${query.toString().replaceAll('%3A', ':').replaceAll('%2C', ',')}`;
}

function read(name: string, text: string, kind: Kind): Value | string[] {
  if (kind === 'text') return text;
  if (kind === 'list') return text.split(',');
  if (kind === 'switch' && (text === 'true' || text === 'false')) return text === 'true';
  if (kind === 'number' && text.trim() && Number.isFinite(Number(text))) return Number(text);
  if (kind === 'method' && (text === 'fit' || text === 'paper')) return text;
  const wanted = { number: 'a number', switch: 'true or false', method: 'fit or paper' }[kind];
  throw new BadLink(`${name} is ${quoted(text)}, not ${wanted}`);
}

/** Undefined if the link holds no simulation. Whether the values are in range is for the engine. */
export function fromLink(link: string, systems: System[]): Setup | undefined {
  const query = new URLSearchParams(link.replace(/^#/, ''));
  const name = query.get('system');
  if (name === null) return undefined;
  const system = systems.find((candidate) => candidate.name === name);
  if (!system) throw new BadLink(`there is no simulator called ${quoted(name)}`);
  query.delete('system');

  /** Reads and removes the entries of these kinds. */
  const take = (kinds: Record<string, Kind>, prefix = ''): Record<string, Value | string[]> => {
    const entries = Object.entries(kinds).flatMap(([key, kind]) => {
      const text = query.get(prefix + key);
      query.delete(prefix + key);
      return text === null ? [] : [[key, read(key, text, kind)] as const];
    });
    return Object.fromEntries(entries);
  };
  const model = query.get('model');
  const kinds = (model === null ? system.parameters : parametersOf(name, model)).map(
    ({ name, control: { kind } }) => [name, kind === 'choice' ? 'text' : kind] as const,
  );
  const parameters = take(Object.fromEntries(kinds)) as Record<string, Value>;
  const { seed = 1 } = take({ seed: 'number' }) as { seed?: number };
  const [settings, { vary, ...rest }] = [
    take(SETTINGS, SETTING) as Settings,
    take(VARIATION) as Partial<Variation>,
  ];
  const [unknown] = query.keys();
  if (unknown !== undefined)
    throw new BadLink(`${quoted(unknown)} is no setting of the ${system.title}`);
  return {
    simulation: { system: name, seed, parameters },
    settings,
    variation: vary ? { vary, ...rest } : undefined,
  };
}
