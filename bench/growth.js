// How time and memory grow with ten times the length, the width and the targets.
import { network } from './jobs.js';
import { inWorkers } from './sides.js';
import { count, megabytes, printTable, seconds, times } from './table.js';

const USUAL = { nodes: 30, samples: 20_000, washout: 100, search: '1:50,2:20,3:12' };
const CHANGES = {
  Usual: {},
  '10× the length': { samples: 200_000 },
  '10× the width': { nodes: 300 },
  '10× the targets': { search: '1:100,2:58,3:30' },
};

const rows = [];
let usual;
for (const [name, change] of Object.entries(CHANGES)) {
  const timing = await inWorkers({ ...network({ ...USUAL, ...change }), repeats: 2 });
  usual ??= timing;
  rows.push([
    name,
    ...[timing.samples, timing.rank, timing.targets, timing.terms].map(count),
    `${seconds(timing.seconds)}, ${times(timing.seconds / usual.seconds)}`,
    `${megabytes(timing.bytes)}, ${times(timing.bytes / usual.bytes)}`,
    megabytes(timing.estimated_bytes),
  ]);
}
printTable(
  ['One Chromium worker', 'Samples', 'Rank', 'Targets', 'Terms', 'Time', 'Memory', 'Estimate'],
  rows,
);
