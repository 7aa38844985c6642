// Our scores beside those of other tools, and the time that ten tasks take.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { inWorkers, natively, run } from './sides.js';
import { printTable, seconds } from './table.js';

const FOLDER = 'target/bench';
const [PYTHON, CAPLAB] = [`${FOLDER}/tools/bin/python`, 'target/release/caplab'];
const SYSTEMS = {
  'A noisy network': 'esn --nodes 40 --bias 0.3 --gain 1 --readout-noise 0.01 --steps 3000',
  'A delay loop': 'delay-loop --nodes 25 --steps 2000 --law gaussian --readout-noise 0.0001',
};

mkdirSync(FOLDER, { recursive: true });
if (!existsSync(PYTHON)) run('python3', ['-m', 'venv', `${FOLDER}/tools`]);
run(PYTHON, ['-m', 'pip', 'install', '--quiet', 'rcbench==1.0.10', 'prcpy==0.1.14']);
run('cargo', ['build', '--quiet', '--release']);

const tables = Object.values(SYSTEMS).map((system) => {
  const file = `${FOLDER}/scored.csv`;
  writeFileSync(file, run(CAPLAB, ['simulate', ...system.split(' ')]));
  /** @type {[name: string, ours: number, theirs: number][]} */
  const figures = JSON.parse(run(PYTHON, ['bench/conventions.py', CAPLAB, file]));
  return figures;
});
/** @param {number} value */
const short = (value) => `${Number(value.toPrecision(5))}`;
printTable(
  ['Ours, theirs', ...Object.keys(SYSTEMS)],
  (tables[0] ?? []).map(([name], row) => [
    name,
    ...tables.map((table) => `${short(table[row]?.[1] ?? NaN)}, ${short(table[row]?.[2] ?? NaN)}`),
  ]),
);

const TASKS =
  'narma2 narma5 narma10 narma20 delay:1 delay:10 parity:2 parity:3 forecast:1 forecast:5';
/** @type {import('./jobs.js').Job} */
const job = {
  work: 'scores',
  simulation: { system: 'esn', seed: 1, parameters: { nodes: 100, steps: 3000, bias: 0.3 } },
  settings: {},
  scoring: { tasks: TASKS.split(' ') },
  repeats: 3,
};
const timings = [await inWorkers(job), natively(job)];
if (timings.some(({ targets }) => targets !== 10)) throw new Error('A task had no result.');
printTable(
  ['One core', 'Chromium', 'Native'],
  [
    [
      'Ten tasks on 3,000 × 100, with all metrics',
      ...timings.map((timing) => seconds(timing.seconds)),
    ],
  ],
);

/** @type {[name: string, time: number, accuracy: number][]} */
const sides = JSON.parse(run(PYTHON, ['bench/classes.py', CAPLAB, `${FOLDER}/classes.npz`]));
printTable(
  ['Classifying 10,000 × 1,000 on one core', 'Time', 'Accuracy'],
  sides.map(([name, time, accuracy]) => [name, seconds(time), accuracy.toFixed(4)]),
);
