// The `caplab` command that repeats what the page shows, for a POSIX shell.
import {
  systemNamed,
  type Settings,
  type Simulation,
  type Source,
  type Variation,
} from '../engine/wasm';
import { namesOf } from '../protocol/files';
import type { ScoringJob } from '../protocol/messages';

type Flags = Partial<Record<string, string | number | boolean | string[]>>;

/** Whatever a name holds, the shell passes it on as one word. */
const word = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) && !text.startsWith('=')
    ? text
    : `'${text.replaceAll("'", `'\\''`)}'`;

const path = (name: string): string => word(name.startsWith('-') ? `./${name}` : name);

function flags(given: object): string[] {
  return Object.entries(given as Flags).flatMap(([name, value]) => {
    const flag = `--${name.replaceAll('_', '-')}`;
    // Only this switch is detected unless it is set.
    if (name === 'memoryless' && value === false) return [`${flag}=false`];
    if (value === undefined || typeof value === 'boolean') return value ? [flag] : [];
    // A list is split at commas, so names that have one each get the flag to themselves.
    const together = (list: string[]): string[] =>
      list.some((item) => item.includes(',')) || list.length === 0 ? list : [list.join()];
    const texts = Array.isArray(value) ? together(value) : [String(value)];
    return texts.map((text) => `${flag}${text.startsWith('-') ? '=' : ' '}${word(text)}`);
  });
}

/** A typed model's own parameters have no flags. */
function systemFlags(system: string, { model, ...given }: Flags): string[] {
  if (model === undefined) return flags(given);
  const isSetting = ([name]: [string, unknown]): boolean =>
    !!systemNamed(system)?.parameters.some((own) => own.name === name);
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  const set = entries
    .filter((entry) => !isSetting(entry))
    .map(([name, value]) => ({ set: `${name}=${String(value)}` }));
  return [{ equations: model }, ...set, Object.fromEntries(entries.filter(isSetting))].flatMap(
    flags,
  );
}

const line = (...words: string[]): string => ['caplab', ...words].join(' ');

export const analysisCommand = (source: Source, settings: Settings): string =>
  command('analyze', source, flags(settings));

export function scoreCommand({ source, settings, scoring, similar }: ScoringJob): string {
  const { tasks = [], ...rest } = scoring;
  const options = [
    { ...settings, task: undefined, ...rest, similar: similar?.name },
    ...tasks.map((task) => ({ task })),
  ];
  const named =
    'files' in source ? { files: namesOf(source.files), reading: source.reading } : source;
  return command('score', named, options.flatMap(flags));
}

function command(verb: string, source: Source, options: string[]): string {
  if ('simulation' in source) {
    const { system, seed, parameters } = source.simulation;
    return `${line('simulate', word(system), ...systemFlags(system, parameters), ...flags({ seed }))} | ${line(verb, '-', ...options)}`;
  }
  const { files, spikes, reading = {} } = source;
  if (!spikes || files.length < 2)
    return line(verb, ...files.map(path), ...flags(reading), ...options);
  const [recording = '', stimuli] = files;
  return `${line('spikes', path(recording), ...flags({ stimuli, ...spikes, ...reading }))} | ${line(verb, '-', ...options)}`;
}

export function sweepCommand(
  { system, seed, parameters }: Simulation,
  { hold, ...settings }: Settings,
  variation: Variation,
): string {
  const fold = { ['hold' in parameters ? 'fold' : 'hold']: hold };
  const fixed = { ...parameters, [variation.vary]: undefined, [variation.across ?? '']: undefined };
  return line(
    'sweep',
    word(system),
    ...flags(variation),
    ...systemFlags(system, fixed),
    ...[fold, { ...settings, seed }].flatMap(flags),
  );
}

export const fileSweepCommand = (names: string[], options: object): string =>
  line('sweep files', ...names.map(path), ...flags(options));

export const studyCommand = (file: string): string => line('study', path(file), '--export figures');
