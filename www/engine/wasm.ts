// The engine as the main thread uses it. The layers above reach www/pkg through this file alone.
import init, { systems, type System } from '../pkg/engine';
import engineUrl from '../pkg/engine_bg.wasm?url';

export type * from '../pkg/engine';
export {
  adopt,
  aroundReports,
  checkRoster,
  checkSaved,
  compareScores,
  cutLabels,
  Findings,
  Panels,
  planSweep,
  degreeColour,
  describeModel,
  Drawing,
  exampleModels,
  Live,
  families,
  familyOf,
  Figures,
  filePoints,
  formatCapacity,
  freshSeed,
  isSameDrive,
  scoresCsv,
  stateCount,
} from '../pkg/engine';

/** Starts the engine on this thread, and returns its module for the workers to share. */
export async function startEngine(): Promise<WebAssembly.Module> {
  const reply = await fetch(engineUrl).catch(() => undefined);
  if (!reply?.ok)
    throw new Error(
      'The engine could not be downloaded. Check the connection, and reload the page.',
    );
  // Compiling from bytes works whatever content type the host sends.
  const bytes = await reply.arrayBuffer();
  if (
    typeof WebAssembly !== 'object' ||
    typeof Worker !== 'function' ||
    !WebAssembly.validate(bytes)
  ) {
    throw new Error('This browser cannot run Capacity Lab. Update it, or use another.');
  }
  const module = await WebAssembly.compile(bytes);
  await init({ module_or_path: module });
  return module;
}

let listed: System[] | undefined;

/** Every simulator, with its parameters. */
export const allSystems = (): System[] => (listed ??= systems());

export const systemNamed = (name: string): System | undefined =>
  allSystems().find((system) => system.name === name);
