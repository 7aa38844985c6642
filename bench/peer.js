// Installs and times ipc-module, and the BLAS that it runs on.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { native, run } from './sides.js';

/** @import { Job, Timing } from './jobs.js' */

const FOLDER = 'target/bench';
const PYTHON = `${FOLDER}/peer/bin/python`;

mkdirSync(FOLDER, { recursive: true });
if (!existsSync(PYTHON)) {
  const env = { PYENV_VERSION: '3.12', ...process.env };
  const recent = ['-c', 'import sys; assert sys.version_info >= (3, 12)'];
  const found = ['python3.12', 'python3'].find(
    (name) => spawnSync(name, recent, { env }).status === 0,
  );
  if (!found) throw new Error('ipc-module needs Python 3.12. Put python3.12 on the PATH.');
  run(found, ['-m', 'venv', `${FOLDER}/peer`], { env });
}
run(PYTHON, ['-m', 'pip', 'install', '--quiet', 'ipc-module==1.0.1', 'threadpoolctl']);

/** @type {(request: object) => string} */
function python(request) {
  // Settings that hold OpenBLAS to an older kernel would slow the peer unfairly.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
  );
  return run(PYTHON, ['bench/peer.py'], { input: JSON.stringify(request), env });
}

/** @type {() => { rates: [one: number, two: number], blas: string }} Operations a second. */
export const sgemm = () => JSON.parse(python({}));

/**
 * The peer's seconds for a pass and for its whole run, from one target and one surrogate in every
 * `stride`. Also the largest difference from the capacities of our `passes`, which must be small.
 * @param {Job} job
 * @param {[Timing, ...Timing[]]} passes
 * @param {number} stride
 * @returns {{ pass: number, whole: number, difference: number }}
 */
export function peer(job, passes, stride) {
  const [series, { washout }] = [`${FOLDER}/series.f64`, job.settings];
  native('series', JSON.stringify(job), series);
  const [{ samples, capacities: targets }] = passes;
  /** @type {{ pass: number, whole: number, capacities: number[] }} */
  const { capacities, ...seconds } = JSON.parse(
    python({ series, washout, samples, targets, stride }),
  );
  const differences = passes.flatMap((ours) =>
    capacities.map((theirs, i) => Math.abs(theirs - (ours.capacities[i * stride]?.[2] ?? NaN))),
  );
  const difference = Math.max(...differences);
  if (!(difference < 1e-3)) throw new Error(`The two sides' capacities differ by ${difference}.`);
  return { ...seconds, difference };
}

/**
 * The share of the states that the input decides, from the two repeats of a job, in NumPy.
 * @type {(job: Job) => number}
 */
export function trueTotal(job) {
  const series = `${FOLDER}/series.f64`;
  native('series', JSON.stringify(job), series);
  const [{ steps }, { washout }] = [job.simulation.parameters, job.settings];
  return JSON.parse(python({ series, washout, steps }));
}
