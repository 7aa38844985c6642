// What has come of a plan's jobs so far.
import type { Plan } from '../engine/plan';
import type { Charts } from '../engine/result';
import { Drawing, type Bar, type Bars, type SweepChart } from '../engine/wasm';
import type { Failure } from '../protocol/failure';
import type { Id } from './collection';

export interface BarOutcome extends Omit<Bar, 'failures'> {
  failures: Failure[];
  /** Which of a batch's plans the runs and failures belong to. */
  stage: number;
  /** Only the first job's result is kept whole. */
  result?: Id;
  picture?: { figure: unknown; words: string };
}

export interface Outcome extends Omit<Plan, 'bars'> {
  bars: BarOutcome[];
}

/** As the engine takes it, for charts. */
function sweepOf({ axis, named, bars }: Outcome): Bars {
  return {
    axis,
    named,
    bars: bars.map(({ label, series, runs, failures }) => ({
      label,
      series,
      runs,
      failures: failures.map(({ message }) => message),
    })),
  };
}

export function chartsOf(outcome: Outcome, most = Infinity): Charts<SweepChart> {
  const drawing = (chart: SweepChart): Drawing => {
    const made = Drawing.ofSweep(sweepOf(outcome), chart);
    made.cap(most);
    return made;
  };
  return { drawing };
}
