// A study as plain data. Browsers and saved files hold it: add fields, and never rename one.
import { checkRoster, type Digest, type Roster, type Row } from '../../engine/wasm';
import { refuse } from '../../protocol/failure';
import type { Conditions } from '../../protocol/messages';
import type { Packed } from '../../protocol/saved';
import { soundSettings } from '../../protocol/settings';

export const FORMAT = 1;

/** What the study's chart shows. Each choice goes by its title, so that it outlasts new results. */
export type Choices = Partial<Record<string, string>>;

export interface StudyRecord {
  format: number;
  id: string;
  /** A simulator's sweep has none until the user gives it one. */
  name: string;
  /** The set-up of a simulator's sweep, which has no files. */
  link?: string;
  roster: Roster;
  grouped: boolean;
  /** They hold for every recording. */
  conditions: Conditions;
  view?: Choices;
  /** Whether the browser may keep the recordings too. */
  keepsFiles: boolean;
}

/** What was analysed, and how. */
export interface Origin {
  /** A stamp for each file, or for the simulation. */
  of: string[];
  /** The stamp of the conditions, which a result from elsewhere lacks. */
  under?: string;
}

/** A finished analysis. */
export interface Run extends Origin {
  id: string;
  result?: { digest: Digest; report: Packed };
  failure?: string;
}

export interface Contents {
  record: StudyRecord;
  /** The oldest first. */
  runs: Run[];
  /** The recordings that are at hand, by their prints. */
  files: Map<string, Blob>;
}

/** Later ones sort after earlier ones. */
export const freshId = (): string => `${Date.now()}-${Math.random().toString(36).slice(2)}`;

/** Equal for equal data, whatever the order of their fields. */
export const stamp = (data: unknown): string =>
  JSON.stringify(data, (_, value: unknown) =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );

export const stampOf = ({ name, print }: Row): string => stamp([name, print]);

export const blank = (change: Partial<StudyRecord> = {}): Contents => ({
  record: {
    format: FORMAT,
    id: freshId(),
    name: '',
    roster: { parameters: [], rows: [] },
    grouped: true,
    conditions: { settings: {}, reading: {}, spikes: {} },
    keepsFiles: false,
    ...change,
  },
  runs: [],
  files: new Map(),
});

export const fieldsOf = (data: unknown): Record<string, unknown> => ({ ...(data as object) });

export const listOf = (data: unknown): unknown[] => (Array.isArray(data) ? data : []);

/** Throws a failure if what was saved cannot be used. The engine judges how the files are read. */
export function soundRecord(saved: unknown): StudyRecord {
  const { format, id, name, link, roster, grouped, conditions, view, keepsFiles } = fieldsOf(saved);
  if (format !== FORMAT) refuse('This study is damaged, or needs a newer release.');
  const { settings, columns, reading, spikes } = fieldsOf(conditions);
  return {
    format,
    id: String(id),
    name: typeof name === 'string' ? name : '',
    link: typeof link === 'string' ? link : undefined,
    roster: checkRoster(roster),
    grouped: grouped === true,
    conditions: {
      settings: soundSettings(settings),
      columns: columns ? listOf(columns).map(String) : undefined,
      reading: fieldsOf(reading),
      spikes: fieldsOf(spikes),
    },
    view: view
      ? Object.fromEntries(Object.entries(view).map(([name, title]) => [name, String(title)]))
      : undefined,
    keepsFiles: keepsFiles === true,
  };
}

export function soundOrigin(saved: unknown): Origin {
  const { of, under } = fieldsOf(saved);
  return { of: listOf(of).map(String), under: typeof under === 'string' ? under : undefined };
}
