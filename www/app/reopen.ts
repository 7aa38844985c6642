// Brings saved reports back into the workbench.
import type { Result } from '../engine/result';
import { isReportFile, readSaved } from '../sharing/saved';
import type { Lab } from './lab';

/** Of two reports the first is pinned. One that cannot be read changes nothing. */
export async function reopen(lab: Lab, files: File[], pin = false): Promise<void> {
  try {
    if (files.length > 2 || !files.every(isReportFile)) {
      throw new Error('Open one saved report, or two to compare, and no other file with them.');
    }
    const results = await Promise.all(files.map(readSaved));
    const shown = pin ? undefined : results.pop();
    lab.pinned.value = results[0] ?? lab.pinned.value;
    if (shown) show(lab, shown);
  } catch (error) {
    lab.runner.stop({ kind: 'failed', message: (error as Error).message });
  }
}

/** With the controls as they were for it. */
function show(lab: Lab, result: Result): void {
  const { source, settings } = result.report;
  if ('files' in source) {
    lab.closeFiles();
    lab.restore({ mode: 'data', data: settings });
    lab.runner.show(result);
    return;
  }
  // Roles that were filled in would not fit another number of nodes.
  const { simulation } = source;
  const given = {
    ...settings,
    input: undefined,
    states: undefined,
    time: undefined,
    hold: undefined,
  };
  if (lab.systems.some(({ name }) => name === simulation.system)) {
    lab.restore({ mode: 'simulate', setup: { simulation, settings: given } });
  }
  lab.runner.show({ ...result, given });
}
