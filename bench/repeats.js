// What repeats of the input cost beside a single run.
import { network } from './jobs.js';
import { inWorkers, natively } from './sides.js';
import { count, printTable, seconds, times } from './table.js';

const NOISY = { gain: 1, bias: 0.3, 'readout-noise': 0.01, washout: 100, search: '' };
const SIZES = [
  [16, 2000],
  [30, 20_000],
  [100, 20_000],
];

const rows = [];
for (const [nodes = 0, samples = 0] of SIZES) {
  /** @param {number} repeats */
  const job = (repeats) => ({
    ...network({ ...NOISY, nodes, samples, repeats }),
    settings: {},
    repeats: 3,
  });
  const cells = [];
  for (const time of [inWorkers, natively]) {
    const [one, ten] = [await time(job(1)), await time(job(10))];
    if (time === inWorkers) cells.push(`${count(one.terms)}, ${count(ten.terms)}`);
    cells.push(seconds(one.seconds), times(ten.seconds / one.seconds));
  }
  rows.push([`${count(samples)} × ${nodes}`, ...cells]);
}
printTable(
  ['One core', 'Terms of one, of ten', 'One run in Chromium', 'Ten', 'One run natively', 'Ten'],
  rows,
);
