// The times that users wait for, each against its yardstick.
import { cpus } from 'node:os';
import { CULTURE, network, REFERENCE } from './jobs.js';
import { peer } from './peer.js';
import { inWorkers, natively } from './sides.js';
import { count, printTable, seconds, times } from './table.js';

/** @type {string[][]} */
const rows = [];

/** @type {(...cells: string[]) => void} */
function row(...cells) {
  rows.push(cells);
  console.error(cells.join(' | '));
}

const theirs = peer(REFERENCE, [natively({ ...REFERENCE, work: 'pass' })], 10).whole;
for (const [where, side] of Object.entries({ natively, 'in Chromium': inWorkers })) {
  const ours = await side(REFERENCE);
  row(
    `The reference, ${where}`,
    seconds(ours.seconds),
    `${times(theirs / ours.seconds)} the speed of ipc-module`,
  );
  const [bare, whole] = [
    await side({ ...CULTURE, work: 'transforms', repeats: 4 }),
    await side(CULTURE),
  ];
  row(
    `The culture, ${where}`,
    seconds(whole.seconds),
    `${times(whole.seconds / bare.seconds)} its bare FFTs`,
  );
}

/** @type {(samples: number) => import('./jobs.js').Timing} */
const noisy = (samples) => {
  const device = { nodes: 50, gain: 1, bias: 0.3, 'readout-noise': 0.001 };
  const job = network({ ...device, samples, washout: 200, search: '1:50,2:30,3:25,4:14,5:9' });
  return natively({ ...job, repeats: 3 });
};
// A record counts as long from the first of these, and its savings are complete from the second.
for (const samples of [13_500, 48_000]) {
  const [under, over] = [noisy(samples - 10), noisy(samples + 10)];
  row(
    `A noisy network just under ${count(samples)} samples`,
    seconds(under.seconds),
    `${times(under.seconds / over.seconds)} the time just over; totals ${under.total.toFixed(2)} and ${over.total.toFixed(2)}`,
  );
}

console.log(
  `${cpus().length} cores of ${cpus()[0]?.model}; ipc-module takes ${seconds(theirs)}.\n`,
);
printTable(['One core', 'Time', 'Ratio'], rows);
