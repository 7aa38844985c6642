// Large jobs in the page: how soon a provisional result shows, and the time and memory of the final one.
import { CULTURE, MILLION, REFERENCE, network } from './jobs.js';
import { megabytes, printTable, seconds } from './table.js';
import { inPage } from './whole.js';

const noisy = network({ 'readout-noise': 0.003, gain: 1, samples: 20_000, washout: 0, search: '' });
const JOBS = {
  'A noisy network, 20,000 × 30, automatic search': { ...noisy, settings: {} },
  'The reference workload, 100,000 × 100': REFERENCE,
  'The culture with temporal capacity, 20,000 × 792': CULTURE,
  "The authors' example, 1,000,000 × 50": MILLION,
};

const rows = [];
for (const [name, job] of Object.entries(JOBS)) {
  const { first, memory, ...last } = await inPage(job);
  const results = [first, last].map(
    (one) => `${one.total.toFixed(2)} after ${seconds(one.seconds)}`,
  );
  const held = memory && `${megabytes(memory.peak)} (${megabytes(memory.peak - memory.program)})`;
  rows.push([name, ...results, held ?? 'Needs Linux']);
}
printTable(
  ['In a tab', 'First total', 'Final total', "Peak memory (without Chromium's program)"],
  rows,
);
