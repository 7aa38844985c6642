// What the check for faults adds to the analysis of a clean recording, and how it grows with the record.
import { writeFileSync } from 'node:fs';
import { run } from './sides.js';
import { printTable, seconds, times } from './table.js';

const [COMMAND, FILE] = ['target/release/caplab', 'target/mending.csv'];
run('cargo', ['build', '--quiet', '--release', '--bin', 'caplab']);

/** @type {(flags: string[]) => number} */
function time(flags) {
  const start = performance.now();
  run(COMMAND, ['analyze', FILE, '--json', '--threads', '1', ...flags], { stdio: 'ignore' });
  return (performance.now() - start) / 1000;
}

const SIZES = [
  [3000, 8],
  [3000, 200],
  [30_000, 8],
  [300_000, 8],
  [1_000_000, 8],
];
const rows = SIZES.map(([steps = 0, nodes]) => {
  const words = `simulate esn --gain 1 --bias 0.3 --readout-noise 0.01 --nodes ${nodes} --steps ${steps}`;
  writeFileSync(FILE, run(COMMAND, words.split(' ')));
  let [without, ours] = [Infinity, Infinity];
  for (let turn = 0; turn < (steps > 1e5 ? 5 : 25); turn++) {
    without = Math.min(without, time(['--as-recorded']));
    ours = Math.min(ours, time([]));
  }
  const size = `${steps.toLocaleString('en')} × ${nodes}`;
  return [size, seconds(without), seconds(ours), times(ours / without)];
});
printTable(['One core, natively', 'As recorded', 'Checked', 'Ratio'], rows);
