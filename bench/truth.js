// The record length and the time that each side needs to come within 2% of a noisy device's true total.
import { network } from './jobs.js';
import { peer, trueTotal } from './peer.js';
import { inWorkers, natively } from './sides.js';
import { count, printTable, seconds } from './table.js';

/** @import { Job, Timing } from './jobs.js' */

const TOLERANCE = 0.02;
/** The peer keeps 1,000 shuffles of the record in memory, which is 1 GB at this length. */
const LONGEST = 256_000;

/** @type {Record<string, { search: string } & Record<string, number | string>>} */
const DEVICES = {
  'Weakly driven, with readout noise': {
    nodes: 30,
    'readout-noise': 0.001,
    search: '1:40,3:12',
  },
  'Biased, with noise inside': {
    nodes: 20,
    gain: 0.7,
    bias: 0.4,
    'inner-noise': 0.003,
    search: '1:30,2:15,3:10,4:6,5:4',
  },
  'Strongly driven, with both': {
    nodes: 50,
    gain: 1.5,
    bias: 0.2,
    'readout-noise': 0.01,
    'inner-noise': 0.003,
    search: '1:30,2:15,3:10,4:7,5:6,6:4,7:4',
  },
};

/**
 * Doubles the record until two totals in a row are close, since one may be so by luck, and gives the
 * first of them. Otherwise it gives the longest record.
 * @type {(job: (samples: number) => Job, isClose: (timing: Timing) => boolean) => Timing}
 */
function shortest(job, isClose) {
  for (let last = natively(job(500)); ;) {
    if (last.samples >= LONGEST) return last;
    const next = natively(job(2 * last.samples));
    if (isClose(last) && isClose(next)) return last;
    last = next;
  }
}

const rows = [];
for (const [name, device] of Object.entries(DEVICES)) {
  /** @type {(samples: number) => Job} */
  const ours = (samples) => network({ ...device, samples, washout: 100 });
  // The peer's own ladder would take many minutes, so its rule is run here: plain capacities that
  // beat the largest surrogate.
  /** @type {(samples: number) => Job} */
  const theirs = (samples) => {
    const job = ours(samples);
    return { ...job, settings: { ...job.settings, method: 'paper', factor: 1, alpha: 0.002 } };
  };
  const truth = trueTotal(network({ ...device, samples: 200_000, washout: 100, repeats: 2 }));
  /** @type {(timing: Timing) => boolean} */
  const isClose = ({ total }) => Math.abs(total / truth - 1) <= TOLERANCE;
  /** @type {(timing: Timing, time: string) => string} */
  const cell = (timing, time) =>
    `${isClose(timing) ? '' : 'Not there at '}${count(timing.samples)}: ${timing.total.toFixed(2)} in ${time}`;

  const [fit, plain] = [shortest(ours, isClose), shortest(theirs, isClose)];
  const long = theirs(plain.samples);
  const { whole } = peer(long, [natively({ ...long, work: 'pass' })], 20);
  const browser = await inWorkers(ours(fit.samples));
  const both = `${seconds(browser.seconds)} (${seconds(fit.seconds)})`;
  rows.push([name, truth.toFixed(2), cell(plain, seconds(whole)), cell(fit, both)]);
}
printTable(
  ['Network', 'True total', 'ipc-module: samples, total, time', 'Ours in Chromium (natively)'],
  rows,
);
