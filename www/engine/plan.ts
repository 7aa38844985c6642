// The jobs behind the bars of a sweep.
import type { Job } from '../protocol/messages';
import type { Setup } from './setup';
import { planSweep } from './wasm';

export interface Plan {
  axis: string;
  /** Whether the bars have names instead of numbers. */
  named: boolean;
  bars: { label: string; series?: string; jobs: Job[] }[];
}

export const single = (job: Job): Plan => ({
  axis: '',
  named: true,
  bars: [{ label: '', jobs: [job] }],
});

/**
 * A sweep if the set-up has a variation, and otherwise one analysis. Throws the engine's failure if
 * the variation cannot be used.
 */
export function planOf({ simulation, settings, variation }: Setup): Plan {
  if (!variation) return single({ source: { simulation }, settings });
  const { axis, named, values } = planSweep(simulation, variation);
  const bars = values.map(({ label, simulations }) => ({
    label,
    jobs: simulations.map((simulation) => ({ source: { simulation }, settings })),
  }));
  return { axis, named, bars };
}
