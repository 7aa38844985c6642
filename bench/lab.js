// The whole analysis of recordings of a lab's size, and of very many short trials.
import { writeFileSync } from 'node:fs';
import { run } from './sides.js';
import { printTable, seconds } from './table.js';

const COMMAND = 'target/release/caplab';
const TURNS = 15;

run('cargo', ['build', '--quiet', '--release', '--bin', 'caplab']);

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

/** @type {(trials: number) => string} */
const inTrials = (trials) =>
  simulated(`esn1d --readout-noise 0.1 --steps ${2 * trials}`)
    .trim()
    .split('\n')
    .map((line, row) => `${line},${row ? Math.ceil(row / 2) : 'trial'}`)
    .join('\n');

const NOISY = 'esn --gain 1 --bias 0.3 --readout-noise 0.01';
const RECORDINGS = {
  'A noisy network, 2,000 × 16': simulated(`${NOISY} --nodes 16 --steps 2000`),
  'The same, 3,000 × 30': simulated(`${NOISY} --nodes 30 --steps 3000`),
  'The same in two repeats': simulated(`${NOISY} --nodes 30 --steps 3000 --repeats 2`),
  'The same, 10,000 × 50': simulated(`${NOISY} --nodes 50 --steps 10000`),
  'A culture, 3,000 × 60': simulated('culture --channels 60 --steps 3000'),
  'Slow saturating nodes, 3,000 × 12': slowNodes(),
  'A chaotic network, 3,000 × 30': simulated('esn --spectral-radius 1.8 --steps 3000'),
  '5,000 trials of two rows': inTrials(5000),
  '50,000 of them': inTrials(50_000),
};

const FILE = 'target/lab.csv';
const rows = Object.entries(RECORDINGS).map(([name, text]) => {
  writeFileSync(FILE, text);
  const times = Array.from({ length: TURNS }, () => {
    const start = performance.now();
    run(COMMAND, ['analyze', FILE, '--json', '--threads', '1'], { stdio: 'ignore' });
    return (performance.now() - start) / 1000;
  });
  return [name, seconds(Math.min(...times))];
});
printTable(['One core, natively', 'Time'], rows);
