// The npm package: the engine for scripts, on the calling thread. This is its whole API.
import {
  Data,
  initSync,
  limitMemory,
  simulateColumns,
  type Convention,
  type Report,
  type Scores,
  type Settings,
  type Value,
} from '../pkg/engine.js';
import { failureOf } from '../protocol/failure.js';
import { SETTINGS } from '../protocol/settings.js';

export type { Report, Scores, Settings };

/** Series of equal length by name, with a value for each time step. NaN marks a gap. */
export type Columns = Record<string, ArrayLike<number>>;

/** One run, or several with the same columns. Runs that share an input are repeats. */
export type Recording = Columns | Columns[];

export interface ScoreSettings extends Omit<Settings, 'task'> {
  /** Such as `narma2`, `delay:5` or `column:NAME`. By default some are chosen that suit the drive. */
  task?: string | string[];
  /** Whose definitions to follow, where they differ from ours. */
  convention?: Convention;
  /** A second recording under inputs that are nearly alike, for the generalisation rank. */
  similar?: Recording;
}

/** The bytes that WebAssembly can address, less a margin. */
const MEMORY = 3.6e9;
/** One thread. */
const ALONE = {
  size: 1,
  dispatch: () => Promise.resolve([]),
  progress: () => undefined,
};

let started: Promise<void> | undefined;

async function start(): Promise<void> {
  const url = new URL('../pkg/engine_bg.wasm', import.meta.url);
  const bytes =
    url.protocol === 'file:'
      ? process.getBuiltinModule('node:fs').readFileSync(url)
      : await (await fetch(url)).arrayBuffer();
  initSync({ module: await WebAssembly.compile(bytes) });
  limitMemory(MEMORY);
}

async function call<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  await (started ??= start());
  try {
    return await work();
  } catch (thrown) {
    const { message, settings } = failureOf(thrown);
    const pointer = settings.length > 0 ? ` See the setting ${settings.join(' or ')}.` : '';
    throw new Error(message + pointer, { cause: thrown });
  }
}

function checkNames(settings: object, known: string[]): void {
  const unknown = Object.keys(settings).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`There is no setting “${unknown}”. Choose from ${known.join(', ')}.`);
}

function ofColumns(columns: Columns): Data {
  // A missing value must not turn into a zero.
  const series = Object.values(columns).map((values) =>
    Float64Array.from(values, (x: unknown) => (typeof x === 'number' ? x : NaN)),
  );
  return Data.ofColumns(Object.keys(columns), series);
}

/** Lends the recording to `work` as the engine's data. */
async function withData(recording: Recording, work: (data: Data) => Promise<void>): Promise<void> {
  const data = dataOf(recording);
  try {
    await work(data);
  } finally {
    data.free();
  }
}

function dataOf(recording: Recording): Data {
  const [first = {}, ...others] = [recording].flat();
  const data = ofColumns(first);
  try {
    others.forEach((run, index) => data.append(ofColumns(run), index + 2));
  } catch (thrown) {
    data.free();
    throw thrown;
  }
  return data;
}

/** The report of `caplab analyze`, without its excerpt. The settings have the names of its flags. */
export function analyze(recording: Recording, settings: Settings = {}): Promise<Report> {
  return call(async () => {
    checkNames(settings, Object.keys(SETTINGS));
    const reports: Report[] = [];
    await withData(recording, (data) =>
      data.analyze(settings, ALONE, {
        wantsPartial: () => false,
        result: (report) => reports.push(report),
      }),
    );
    return reports[0] as Report;
  });
}

/** The scores of `caplab score`, for any drive. The settings have the names of its flags. */
export function score(recording: Recording, settings: ScoreSettings = {}): Promise<Scores> {
  return call(async () => {
    checkNames(settings, [...Object.keys(SETTINGS), 'convention', 'similar']);
    const { task = [], convention, similar, ...rest } = settings;
    const [scoring, shown] = [{ tasks: [task].flat(), convention }, [] as Scores[]];
    await withData(recording, (data) =>
      data.score(rest, scoring, similar && dataOf(similar), ALONE, (scores) => shown.push(scores)),
    );
    return shown.at(-1) as Scores;
  });
}

/** The columns of `caplab simulate`. The parameters have the names of its options. */
export function simulate(
  system: string,
  parameters: Record<string, Value> = {},
  seed = 1,
): Promise<Record<string, Float64Array>> {
  return call(() => Object.fromEntries(simulateColumns({ system, parameters, seed })));
}
