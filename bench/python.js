// The Python package beside the command, on 100,000 × 100.
import { mkdirSync } from 'node:fs';
import { run } from './sides.js';
import { printTable, seconds } from './table.js';

const FOLDER = 'target/bench';
const PYTHON = `${FOLDER}/package/bin/python`;

mkdirSync(FOLDER, { recursive: true });
run(
  'cargo',
  'build --quiet --release -p capacity-lab -p capacity-lab-python --bin caplab'.split(' '),
);
run('python3', ['-m', 'venv', `${FOLDER}/package`]);
run(PYTHON, ['-m', 'pip', 'install', '--quiet', '.[pandas]']);

/** @typedef {[number, number]} Pair */
/** @typedef {Record<'whole' | 'reading' | 'python', Pair>} Sides */
/** @type {{ times: Record<string, Sides>, copies: Record<string, Pair> }} */
const { times, copies } = JSON.parse(
  run(PYTHON, ['bench/python.py', 'target/release/caplab', FOLDER]),
);

/** @type {(sides: Sides, kind: 0 | 1) => string[]} */
function cells(sides, kind) {
  const [whole, call] = [sides.whole[kind], sides.python[kind]];
  const ratios = [whole, whole - sides.reading[kind]].map((time) => `${(call / time).toFixed(2)}×`);
  return [`${whole.toFixed(2)} s`, `${call.toFixed(2)} s`, ...ratios];
}
printTable(
  ['Search', 'Time', 'The command', '`analyze(u, X)`', 'Ratio', "Without the command's reading"],
  Object.entries(times).flatMap(([search, sides]) => [
    [search, 'On the clock', ...cells(sides, 0)],
    [search, 'Of the processor', ...cells(sides, 1)],
  ]),
);
printTable(
  ['Taking in the states', ...Object.keys(copies)],
  [
    ['Time', ...Object.values(copies).map(([time]) => seconds(time))],
    ['Peak memory, in copies', ...Object.values(copies).map(([, count]) => count.toFixed(2))],
  ],
);
