// The reference workload beside the peer: one pass, and the gain from a second core.
import { cpus } from 'node:os';
import { REFERENCE as whole } from './jobs.js';
import { peer, sgemm } from './peer.js';
import { inWorkers, natively } from './sides.js';
import { count, percent, printTable, seconds, times } from './table.js';

/** @import { Job, Timing } from './jobs.js' */
/** @typedef {(job: Job, cores: number) => Timing | Promise<Timing>} Side */

/** @type {Job} */
const pass = { ...whole, work: 'pass', repeats: 2 };

/**
 * One core and two take turns, twice, and the better time of each counts. That keeps a slow spell of
 * the machine out of their ratio.
 * @type {(side: Side, job: Job) => Promise<[Timing, Timing]>}
 */
async function onOneAndTwo(side, job) {
  /** @type {(first: Timing, second: Timing) => Timing} */
  const better = (first, second) => (first.seconds < second.seconds ? first : second);
  const [one, two] = [await side(job, 1), await side(job, 2)];
  return [better(one, await side(job, 1)), better(two, await side(job, 2))];
}

/** @param {Side} side */
async function measured(side) {
  const passes = await onOneAndTwo(side, pass);
  const wholes = await onOneAndTwo(side, whole);
  return { pass: passes[0], passOnTwo: passes[1], whole: wholes[0], wholeOnTwo: wholes[1] };
}

const [browser, native] = [await measured(inWorkers), await measured(natively)];
const timePeer = () =>
  peer(whole, [browser.pass, native.pass, browser.passOnTwo, native.passOnTwo], 20);
const [first, again] = [timePeer(), timePeer()];
const theirs = { ...first, pass: Math.min(first.pass, again.pass) };
const { rates, blas } = sgemm();
const gain = rates[1] / rates[0];

const totals = [browser, native].flatMap((side) => [side.whole.total, side.wholeOnTwo.total]);
const spread = Math.max(...totals) - Math.min(...totals);
if (!(spread < 0.01)) throw new Error(`The totals depend on the platform: ${totals.join(', ')}.`);

/** @type {(cell: (side: typeof native) => string) => string[]} */
const both = (cell) => [browser, native].map(cell);
/** @type {(ours: Timing, theirs: number) => string} */
const against = (ours, theirs) => `${seconds(ours.seconds)}, **${times(theirs / ours.seconds)}**`;
/** @type {(one: Timing, two: Timing) => string} */
const second = (one, two) =>
  `${times(one.seconds / two.seconds)}, **${percent(one.seconds / two.seconds / gain)}**`;
/** @type {(pass: Timing) => number} */
const rate = ({ samples, rank, targets, seconds }) => (2 * samples * rank * targets) / seconds;
/** @type {(rate: number) => string} */
const gflops = (rate) => `${count(rate / 1e9)} GFLOP/s`;

console.log(`${cpus().length} cores of ${cpus()[0]?.model}; the peer on ${blas}\n`);
printTable(
  ['Work', 'ipc-module or `sgemm`', 'Chromium', 'Native'],
  [
    [
      'One pass, one core',
      seconds(theirs.pass),
      ...both((side) => against(side.pass, theirs.pass)),
    ],
    [
      'Gain from a second core: one pass',
      times(gain),
      ...both((side) => second(side.pass, side.passOnTwo)),
    ],
    [
      'Gain from a second core: the whole analysis',
      times(gain),
      ...both((side) => second(side.whole, side.wholeOnTwo)),
    ],
    [
      'Effective rate of a pass, one core',
      gflops(rates[0]),
      ...both(({ pass }) => `${gflops(rate(pass))}, **${percent(rate(pass) / rates[0])}**`),
    ],
  ],
);
console.log(
  `Plain capacities differ from the peer's by ${theirs.difference.toExponential(0)} at most. ` +
    `The four whole analyses' totals lie within ${spread.toExponential(0)}.\n`,
);
