// A recording with all that the user has said about it, as one value that never changes.
import { changed, portable } from '../../engine/setup';
import type { Preview, Role, Scoring, Settings } from '../../engine/wasm';
import { fileSource } from '../../protocol/files';
import type { FileSource } from '../../protocol/messages';
import { ROLES, rolesOn } from '../../protocol/roles';

export interface Recording {
  /** Without files, the rest is what the next ones start with. */
  source: FileSource;
  settings: Settings;
  /** The names of the settings that are this recording's alone, although they would suit others too. */
  own: string[];
  /** The columns on which the roles were chosen. */
  columns?: string[];
  scoring: Scoring;
  /** A second file, for the generalisation rank. */
  similar?: File;
  /** What reading the files has shown: their columns, and whether they need another file beside them. */
  preview?: Preview;
  isHalf?: boolean;
}

export const empty = (settings: Settings = {}, own: string[] = []): Recording => ({
  source: fileSource({ files: [], reading: {}, spikes: {} }),
  settings,
  own,
  scoring: {},
});

/** The settings, with the roles as they apply to the columns. */
export const inForce = ({ preview, settings, columns }: Recording): Settings =>
  preview ? rolesOn(preview, settings, columns) : settings;

export const suggested = ({ preview }: Recording, wanted: Role): string[] =>
  preview?.columns.filter(({ role }) => role === wanted).map(({ name }) => name) ?? [];

/** The settings that the user chose for any recording. */
export const preferences = ({ settings, own }: Recording): Settings =>
  portable(changed(settings, Object.fromEntries(own.map((name) => [name, undefined]))));

/** With other files, or read in another way. All else stays. */
export const reread = (recording: Recording, change: Partial<FileSource>): Recording => ({
  ...recording,
  source: fileSource({ ...recording.source, ...change }),
  preview: undefined,
  isHalf: undefined,
});

/** A new recording. Of the `last` one it takes only the preferences. */
export const following = (last: Recording, files: File[], pooled: boolean): Recording =>
  reread(empty(preferences(last), ['task']), { files, pooled });

/** A `cure` belongs to the recording that it was offered for, and so does a task. */
export function adjusted(recording: Recording, change: Settings, cure: boolean): Recording {
  const [names, { preview, settings, columns, own, source }] = [Object.keys(change), recording];
  const setsRoles = ROLES.some((role) => role in change);
  const isOwn = (name: string): boolean => cure || (name === 'task' && source.files.length > 0);
  return {
    ...recording,
    settings: changed(setsRoles ? inForce(recording) : settings, change),
    columns: setsRoles ? preview?.columns.map(({ name }) => name) : columns,
    own: [...own.filter((name) => !names.includes(name)), ...names.filter(isOwn)],
  };
}

export const isSameFile = (a: File, b: File): boolean =>
  a.name === b.name && a.size === b.size && a.lastModified === b.lastModified;

/** An input that was only guessed is guessed again, since the `more` files may hold the true one. */
export function extended(recording: Recording, more: File[]): Recording {
  const { source, settings, columns, preview } = recording;
  const added = more.filter((file) => !source.files.some((old) => isSameFile(old, file)));
  const next = reread(recording, { files: [...source.files, ...added] });
  const guessed = preview?.has_input === false ? suggested(recording, 'input') : undefined;
  if (!guessed || String(settings.input) !== String(guessed)) return next;
  return {
    ...next,
    settings: changed(settings, { input: undefined }),
    columns: columns?.filter((name) => !guessed.includes(name)),
  };
}

export function without(recording: Recording, gone: File[]): Recording {
  const files = recording.source.files.filter((file) => !gone.includes(file));
  if (files.length === 0) return empty(preferences(recording));
  // These say how the files that were there belong together.
  const reading = { ...recording.source.reading, drive: undefined };
  if (files.length === 1) reading.join = undefined;
  return reread(recording, { files, reading });
}
