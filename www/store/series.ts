// A simulator's run as a table of text.
import type { Scheduler } from '../engine/scheduler';
import type { Simulation } from '../engine/wasm';
import { stop } from '../protocol/failure';

/** The columns are `input`, the states, and perhaps the time and the trial. Throws a failure. */
export async function seriesOf(scheduler: Scheduler, series: Simulation): Promise<Blob> {
  let table = new Blob();
  const failure = await scheduler.run({
    job: { series },
    cores: 'one',
    onEvent: (event) => {
      if (event.kind === 'file') table = new Blob([event.bytes as BlobPart]);
    },
  });
  if (failure) stop(failure);
  return table;
}

export async function rowsOf(table: Blob): Promise<number[][]> {
  const [, ...lines] = (await table.text()).trim().split('\n');
  return lines.map((line) => line.split(',').map(Number));
}
