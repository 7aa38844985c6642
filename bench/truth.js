// How long each side needs to bring the total of a 30-node network within 0.05 of its true 30.
import { network } from './jobs.js';
import { peer } from './peer.js';
import { inWorkers, natively } from './sides.js';
import { count, printTable, seconds, times } from './table.js';

/** @import { Job, Timing } from './jobs.js' */

const [TRUTH, TOLERANCE] = [30, 0.05];

/**
 * Doubles the record until the total is close enough.
 * @param {Job['settings']} estimator
 * @returns {[Job, Timing]}
 */
function shortest(estimator) {
  for (let samples = 1000; samples < 3e6; samples *= 2) {
    const job = network({ nodes: 30, samples, washout: 100, search: '1:40,3:20,5:8' });
    Object.assign(job.settings, estimator);
    const timing = natively(job);
    if (Math.abs(timing.total - TRUTH) <= TOLERANCE) return [job, timing];
  }
  throw new Error('The total never came close enough.');
}

const [job, native] = shortest({});
const browser = await inWorkers(job);
// The peer's own ladder would take many minutes, so its rule is run here: plain capacities that
// beat the largest surrogate.
const [long, plain] = shortest({ method: 'paper', factor: 1, alpha: 0.002 });
const { whole } = peer(long, [natively({ ...long, work: 'pass' })], 40);

/** @type {(name: string, timing: Timing) => string[]} */
const row = (name, { samples, total, seconds: time }) => [
  name,
  count(samples),
  total.toFixed(3),
  seconds(time),
  times(whole / time),
];
printTable(
  ['To within 0.05, one core', 'Samples', 'Total', 'Time', 'Against the peer'],
  [
    row('ipc-module', { ...plain, seconds: whole }),
    row('Chromium', browser),
    row('Native', native),
  ],
);
