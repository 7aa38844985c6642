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
/** @type {{ times: Record<'whole' | 'reading' | 'python', Pair>, copies: Record<string, Pair> }} */
const { times, copies } = JSON.parse(
  run(PYTHON, ['bench/python.py', 'target/release/caplab', FOLDER]),
);

/** @type {(kind: 0 | 1) => string[]} */
function cells(kind) {
  const [whole, call] = [times.whole[kind], times.python[kind]];
  const analysis = whole - times.reading[kind];
  const all = [whole, analysis, call].map((time) => `${time.toFixed(2)} s`);
  return [...all, `**${(call / analysis).toFixed(3)}×**`, '1.05×'];
}
printTable(
  ['Time', 'The command', 'Without its reading', '`analyze(u, X)`', 'Ratio', 'Target'],
  [
    ['On the clock', ...cells(0)],
    ['Of the processor', ...cells(1)],
  ],
);
printTable(
  ['Taking in the states', ...Object.keys(copies)],
  [
    ['Time', ...Object.values(copies).map(([time]) => seconds(time))],
    ['Peak memory, in copies', ...Object.values(copies).map(([, count]) => count.toFixed(2))],
  ],
);
