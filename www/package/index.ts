// The npm package: the engine for scripts, on the calling thread. This is its whole API.
import {
  Data,
  initSync,
  limitMemory,
  simulateColumns,
  type Report,
  type Settings,
  type Value,
} from '../pkg/engine.js';
import { failureOf } from '../protocol/failure.js';
import { SETTINGS } from '../protocol/settings.js';

export type { Report, Settings };

/** Series of equal length by name, with a value for each time step. NaN marks a gap. */
export type Columns = Record<string, ArrayLike<number>>;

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

/** The report of `caplab analyze`, without its excerpt. The settings have the names of its flags. */
export function analyze(columns: Columns, settings: Settings = {}): Promise<Report> {
  const series = (): Float64Array[] =>
    // A missing value must not turn into a zero.
    Object.values(columns).map((values) =>
      Float64Array.from(values, (x: unknown) => (typeof x === 'number' ? x : NaN)),
    );
  return call(async () => {
    const unknown = Object.keys(settings).find((name) => !(name in SETTINGS));
    if (unknown !== undefined)
      throw new Error(
        `There is no setting “${unknown}”. Choose from ${Object.keys(SETTINGS).join(', ')}.`,
      );
    const [data, reports] = [Data.ofColumns(Object.keys(columns), series()), [] as Report[]];
    try {
      await data.analyze(settings, ALONE, {
        wantsPartial: () => false,
        result: (report) => reports.push(report),
      });
    } finally {
      data.free();
    }
    return reports[0] as Report;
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
