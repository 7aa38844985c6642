// The computations behind a lesson's figure.
import { useEffect, useState } from 'preact/hooks';
import { planOf, type Plan } from '../../engine/plan';
import type { Setup } from '../../engine/setup';
import type { Settings, Simulation, Value } from '../../engine/wasm';
import { Batch } from '../../store/batch';
import { useChoice, useLesson } from './state';

export const simulation = (system: string, parameters: Record<string, Value>): Simulation => ({
  system,
  seed: 1,
  parameters,
});

/** Sizes for a quick first picture and for the one that replaces it. */
export function useSizes<Size>(quick: Size, usual: Size, paper: Size): [Size, Size] {
  return useChoice('full', false)[0] ? [usual, paper] : [quick, usual];
}

/** Several sweeps over the same values, as the series of one. */
export function together(series: [name: string, setup: Setup][]): Plan {
  const plans = series.map(([name, setup]) => ({ name, ...planOf(setup) }));
  const bars = plans.flatMap(({ name, bars }) => bars.map((bar) => ({ ...bar, series: name })));
  return { axis: plans[0]?.axis ?? '', named: plans[0]?.named ?? false, bars };
}

/** One bar for each name, each with its own set-up. */
export function bars(
  axis: string,
  setups: [label: string, simulation: Simulation, settings: Settings][],
): Plan {
  return {
    axis,
    named: true,
    bars: setups.map(([label, simulation, settings]) => ({
      label,
      jobs: [{ source: { simulation }, settings }],
    })),
  };
}

/** Runs the plans in turn for as long as they are `shown`, and anew when they change. */
export function useLive(stages: Plan[], shown = true): Batch {
  const { store, scheduler, batches } = useLesson();
  const [batch] = useState(() => new Batch(store, scheduler));
  useEffect(() => (shown ? batch.start(stages) : batch.stop()), [JSON.stringify(stages), shown]);
  useEffect(() => {
    batches.value = [...batches.peek(), batch];
    return () => {
      batch.close();
      batches.value = batches.peek().filter((other) => other !== batch);
    };
  }, [batch]);
  return batch;
}
