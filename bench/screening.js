// One screening pass of the reference workload on one core: the peer, a Chromium worker, and
// native.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { inWorker, natively, run } from './sides.js';

/** The peer is timed on every so many targets, and its time scaled up. */
const STRIDE = 10;
const FOLDER = 'target/bench';

/** @typedef {{ seconds: number, capacities: number[] }} Pass */

/** @returns {string} The Python of an environment that has the peer. */
function installPeer() {
  const python = `${FOLDER}/peer/bin/python`;
  if (!existsSync(python)) {
    const env = { PYENV_VERSION: '3.12', ...process.env };
    const recent = ['-c', 'import sys; assert sys.version_info >= (3, 12)'];
    const found = ['python3.12', 'python3'].find(
      (name) => spawnSync(name, recent, { env }).status === 0,
    );
    if (!found) throw new Error('ipc-module needs Python 3.12. Put python3.12 on the PATH.');
    run(found, ['-m', 'venv', `${FOLDER}/peer`], { env });
  }
  run(python, ['-m', 'pip', 'install', '--quiet', 'ipc-module==1.0.1', 'threadpoolctl']);
  return python;
}

mkdirSync(FOLDER, { recursive: true });
const python = installPeer();
const series = `${FOLDER}/series.f64`;
const job = natively(series);
/** @type {Pass & { columns: number }} */
const native = JSON.parse(job);
/** @type {Pass & { version: string }} */
const browser = await inWorker(`
  const workload = Workload.reference();
  const [seconds, capacities] = timed(() => workload.screen());
  postMessage({ seconds, capacities: [...capacities] });`);
// Settings that hold OpenBLAS to an older kernel would slow the peer unfairly.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
);
/** @type {Pass & { blas: string }} */
const peer = JSON.parse(
  run(python, ['bench/peer.py', series, String(STRIDE)], { input: job, env }),
);

const peerSeconds = (peer.seconds * native.capacities.length) / peer.capacities.length;
/** @type {(pass: Pass) => number} */
const difference = ({ capacities }) =>
  Math.max(
    ...peer.capacities.map((theirs, i) => Math.abs(theirs - (capacities[i * STRIDE] ?? NaN))),
  );
/** @type {(name: string, seconds: number, differs: string) => void} */
const row = (name, seconds, differs) =>
  console.log(
    `| ${name} | ${seconds.toFixed(1)} | ${(peerSeconds / seconds).toFixed(1)}× | ${differs} |`,
  );

console.log(`${cpus()[0]?.model}; Chromium ${browser.version}; the peer on ${peer.blas}\n`);
console.log(
  '| One pass, one core | Seconds | Against the peer | Largest difference in a capacity |',
);
console.log('|---|---|---|---|');
row(`ipc-module 1.0.1, timed on 1 target in ${STRIDE}`, peerSeconds, '');
row('Capacity Lab, Chromium worker', browser.seconds, difference(browser).toExponential(0));
row('Capacity Lab, native', native.seconds, difference(native).toExponential(0));
if (!(Math.max(difference(browser), difference(native)) < 1e-3)) {
  throw new Error('The two sides did not compute the same capacities.');
}
