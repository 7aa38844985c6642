// What the whole capacity costs on recordings of a lab's size: the command against a build without it.
import { existsSync, writeFileSync } from 'node:fs';
import { run, unpack } from './sides.js';
import { printTable, seconds, times } from './table.js';

const WITHOUT = '84ca13d';
const [TREE, COMMAND] = ['target/without', 'target/release/caplab'];
const BUILD = ['build', '--quiet', '--release', '--bin', 'caplab'];
const TURNS = 15;

if (!existsSync(`${TREE}/${COMMAND}`)) {
  unpack(WITHOUT, TREE);
  run('cargo', BUILD, { cwd: TREE });
}
run('cargo', BUILD);

/** @type {(words: string) => string} */
const simulated = (words) => run(COMMAND, ['simulate', ...words.split(' ')]);

/** Twelve nodes that leak over 2 to 100 steps and then saturate, with the noise of an idle network. */
function slowNodes() {
  const noise = simulated('esn --nodes 12 --gain 0 --readout-noise 0.02 --steps 3000');
  const [head, ...lines] = noise.trim().split('\n');
  const levels = Array.from({ length: 12 }, () => 0);
  const rows = lines.map((line) => {
    const [input = 0, ...errors] = line.split(',').map(Number);
    const states = errors.map((error, node) => {
      const steps = 2 * 50 ** (node / 11);
      const level = (levels[node] ?? 0) + (input - (levels[node] ?? 0)) / steps;
      levels[node] = level;
      return Math.tanh(level * Math.sqrt(3 * steps) + 0.4) + error;
    });
    return [input, ...states].join(',');
  });
  return [head, ...rows].join('\n');
}

const NOISY = 'esn --gain 1 --bias 0.3 --readout-noise 0.01';
const RECORDINGS = {
  'A noisy network, 2,000 × 16': simulated(`${NOISY} --nodes 16 --steps 2000`),
  'The same, 3,000 × 30': simulated(`${NOISY} --nodes 30 --steps 3000`),
  'The same in two repeats': simulated(`${NOISY} --nodes 30 --steps 3000 --repeats 2`),
  'The same, 10,000 × 50': simulated(`${NOISY} --nodes 50 --steps 10000`),
  'A culture, 3,000 × 60': simulated('culture --channels 60 --steps 3000'),
  'Slow saturating nodes, 3,000 × 12': slowNodes(),
  'A chaotic network, 3,000 × 30': simulated('esn --spectral-radius 1.8 --steps 3000'),
};

const FILE = 'target/lab.csv';
const rows = Object.entries(RECORDINGS).map(([name, text]) => {
  writeFileSync(FILE, text);
  /** @type {(command: string) => number} */
  const time = (command) => {
    const start = performance.now();
    run(command, ['analyze', FILE, '--json', '--threads', '1'], { stdio: 'ignore' });
    return (performance.now() - start) / 1000;
  };
  let [without, ours] = [Infinity, Infinity];
  for (let turn = 0; turn < TURNS; turn++) {
    without = Math.min(without, time(`${TREE}/${COMMAND}`));
    ours = Math.min(ours, time(COMMAND));
  }
  return [name, seconds(without), seconds(ours), times(ours / without)];
});
printTable(['One core, natively', 'Terms alone', 'With the whole capacity', 'Ratio'], rows);
