// How long each side needs to bring the total of a 30-node network within 0.05 of its true 30.
import { network } from './jobs.js';
import { peer } from './peer.js';
import { inWorkers, natively } from './sides.js';
import { count, printTable, seconds } from './table.js';

/** @import { Job, Timing } from './jobs.js' */

const [TRUTH, TOLERANCE] = [30, 0.05];

/** The peer keeps 1,000 shuffles of the record in memory, which is 1 GB at this length. */
const LONGEST = 256_000;

/** @type {(timing: Timing) => boolean} */
const isClose = ({ total }) => Math.abs(total - TRUTH) <= TOLERANCE;

/**
 * Doubles the record until the total is close enough, or the record as long as it may be.
 * @param {Job['settings']} estimator
 * @returns {[Job, Timing]}
 */
function shortest(estimator) {
  for (let samples = 1000; ; samples *= 2) {
    const job = network({ nodes: 30, samples, washout: 100, search: '1:40,3:20,5:8' });
    Object.assign(job.settings, estimator);
    const timing = natively(job);
    if (isClose(timing) || samples >= LONGEST) return [job, timing];
  }
}

const [job, native] = shortest({});
const browser = await inWorkers(job);
// The peer's own ladder would take many minutes, so its rule is run here: plain capacities that
// beat the largest surrogate.
const [long, plain] = shortest({ method: 'paper', factor: 1, alpha: 0.002 });
const { whole } = peer(long, [natively({ ...long, work: 'pass' })], 40);

/** @type {(name: string, timing: Timing) => string[]} */
const row = (name, timing) => [
  name,
  count(timing.samples),
  timing.total.toFixed(3),
  `${isClose(timing) ? '' : 'Not there after '}${seconds(timing.seconds)}`,
];
printTable(
  ['To within 0.05, one core', 'Samples', 'Total', 'Time'],
  [
    row('ipc-module', { ...plain, seconds: whole }),
    row('Chromium', browser),
    row('Native', native),
  ],
);
