// The workloads that several parts share. `src/benchmark.rs` reads a job and returns a timing.

/**
 * @typedef {object} Job
 * @property {'pass' | 'scan' | 'transforms' | 'analysis' | 'scores'} work
 * @property {import('../www/pkg/engine').Simulation} simulation
 * @property {import('../www/pkg/engine').Settings} settings
 * @property {import('../www/pkg/engine').Scoring} [scoring]
 * @property {number} repeats
 *
 * @typedef {object} Timing
 * @property {number} seconds
 * @property {number} samples
 * @property {number} rank
 * @property {number} targets
 * @property {[degrees: number[], delays: number[], capacity: number][]} capacities
 * @property {number} terms
 * @property {number} total
 * @property {number} estimated_bytes
 */

/**
 * The whole analysis of a tanh network.
 * @param {{ samples: number, washout: number, search: string } & Record<string, number | string>} job
 * @returns {Job}
 */
export function network({ samples, washout, search, ...parameters }) {
  return {
    work: 'analysis',
    simulation: { system: 'esn', seed: 1, parameters: { ...parameters, steps: washout + samples } },
    settings: { search, washout },
    repeats: 1,
  };
}

/** @type {Job} First-order temporal capacity at the size of the paper's culture. */
export const CULTURE = {
  work: 'analysis',
  simulation: { system: 'culture', seed: 1, parameters: { channels: 792, steps: 20_000 } },
  settings: { search: '1:19', temporal: true },
  repeats: 1,
};

/** The size of ipc-module's own example. */
export const REFERENCE = network({
  nodes: 100,
  gain: 1,
  bias: 0.3,
  samples: 100_000,
  washout: 1000,
  search: '1:200,2:100,3:50,4:20,5:10,6:5',
});

/** The example of the paper's authors, for a GPU. */
export const MILLION = network({
  nodes: 50,
  samples: 1_000_000,
  washout: 10_000,
  search: '1:2000,2:300,3:50,4:30,5:15',
});
