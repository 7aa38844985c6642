// One screening pass of the reference workload on one core: the peer, a Chromium worker, and native.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { launchChromium } from '../scripts/chromium.js';

/** The peer is timed on every so many targets, and its time scaled up. */
const STRIDE = 10;
const FOLDER = 'target/bench';

/** @typedef {{ seconds: number, capacities: number[] }} Pass */

/** @type {(command: string, words: string[], options?: object) => string} */
const run = (command, words, options) =>
  execFileSync(command, words, {
    encoding: 'utf8',
    maxBuffer: 1e9,
    stdio: ['pipe', 'pipe', 'inherit'],
    ...options,
  });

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

/** @returns {Promise<Pass & { version: string }>} */
async function inChromium() {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.route('**/*', (route) => {
      const { pathname } = new URL(route.request().url());
      return route.fulfill(pathname === '/' ? { body: '' } : { path: `bench${pathname}` });
    });
    await page.goto('http://localhost/');
    const pass = await page.evaluate(() => {
      const code = `
        import init, { Workload } from '${location.origin}/pkg/engine.js';
        await init({ module_or_path: '${location.origin}/pkg/engine_bg.wasm' });
        const workload = Workload.prepare();
        const start = performance.now();
        const capacities = [...workload.screen()];
        postMessage({ seconds: (performance.now() - start) / 1000, capacities });`;
      const worker = new Worker(
        URL.createObjectURL(new Blob([code], { type: 'text/javascript' })),
        { type: 'module' },
      );
      return new Promise((resolve, reject) => {
        worker.onmessage = (event) => resolve(event.data);
        worker.onerror = (event) => reject(new Error(event.message));
      });
    });
    return { ...pass, version: browser.version() };
  } finally {
    await browser.close();
  }
}

mkdirSync(FOLDER, { recursive: true });
const python = installPeer();
const series = `${FOLDER}/series.f64`;
const job = run('cargo', [
  'run',
  '--quiet',
  '--release',
  '--features',
  'measure',
  '--example',
  'screen',
  series,
]);
/** @type {Pass & { columns: number }} */
const native = JSON.parse(job);
const browser = await inChromium();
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
