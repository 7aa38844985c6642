// Prints the table of docs/data.md: processor time and memory for reading files of up to 500 MB.
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { preview } from 'vite';
import { launchChromium } from '../scripts/chromium.js';
import { run } from './sides.js';

const MEGABYTES = [62.5, 125, 250, 500];
const [STATES, BLOCK, REPEATS] = [49, 2500, 2];
const CAPLAB = join(process.env.CARGO_TARGET_DIR ?? 'target', 'release', 'caplab');

/** @typedef {{ seconds: number, bytes: number }} Cost */

run('npm', ['run', 'build']);
run('cargo', ['build', '--quiet', '--release']);
const csv = run(CAPLAB, ['simulate', 'esn', '--nodes', `${STATES}`, '--steps', `${BLOCK}`]);
const [names, ...lines] = csv.trim().split('\n');

/** Each format's block of rows, and its header for so many rows. */
const FORMATS = {
  csv: { block: Buffer.from(`${lines.join('\n')}\n`), header: () => `${names}\n` },
  npy: {
    block: Buffer.from(Float64Array.from(lines.join().split(','), Number).buffer),
    header: (/** @type {number} */ rows) => {
      const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${STATES + 1})}`;
      return `\x93NUMPY\x01\x00\x76\x00${fields.padEnd(117)}\n`;
    },
  },
};

/** The missing column ends the command as soon as the file is read. Node cannot tell a child's memory. */
const MEASURE = `
import resource, subprocess, sys
errors = subprocess.run([sys.argv[1], 'analyze', sys.argv[2], '--input', 'absent'], stderr=subprocess.PIPE).stderr
assert b'no column' in errors, errors
unit = 1 if sys.platform == 'darwin' else 1024
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, unit * used.ru_maxrss)`;

/** @type {(path: string) => Promise<Cost>} */
async function natively(path) {
  const [seconds, bytes] = run('python3', ['-c', MEASURE, CAPLAB, path]).split(' ').map(Number);
  return { seconds: seconds ?? NaN, bytes: bytes ?? NaN };
}

/** Put before the worker's code: at the preview, it logs the size of its wasm memories and stops. */
const PROBE = `{
  const [memories, { Instance, instantiate }, post] = [[], WebAssembly, postMessage];
  const keep = (instance) => (memories.push(instance.exports.memory), instance);
  WebAssembly.Instance = new Proxy(Instance, { construct: (_, parts) => keep(new Instance(...parts)) });
  WebAssembly.instantiate = (...parts) => instantiate(...parts).then((made) => (keep(made.instance), made));
  self.postMessage = (message) => {
    if (message.kind !== 'preview') return post(message);
    console.log(memories.reduce((sum, memory) => sum + memory.buffer.byteLength, 0));
    throw 'Measured.';
  };
}`;

const server = await preview({ preview: { host: '127.0.0.1', port: 0 }, logLevel: 'error' });
const browser = await launchChromium();
const session = await browser.newBrowserCDPSession();

/** Processor seconds of all the browser's processes. */
async function busy() {
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return new Map(processInfo.map(({ id, cpuTime }) => [id, cpuTime]));
}

/** @type {(path: string) => Promise<Cost>} */
async function inChromium(path) {
  const page = await browser.newPage({ serviceWorkers: 'block' });
  await page.route('**/*.js', async (route) => {
    const response = await route.fetch();
    const code = await response.text();
    await route.fulfill({ response, body: code.includes('self.onmessage') ? PROBE + code : code });
  });
  await page.goto(server.resolvedUrls?.local[0] ?? '');
  await page.waitForSelector('[data-testid=total][data-state=done]');
  await page.waitForTimeout(1000);
  const logged = page.waitForEvent('console', {
    predicate: (line) => /^\d+$/.test(line.text()),
    timeout: 300_000,
  });
  const before = await busy();
  await page.setInputFiles('input[type=file]', path);
  const bytes = Number((await logged).text());
  const spent = [...(await busy())].map(([id, seconds]) => seconds - (before.get(id) ?? 0));
  await page.context().close();
  return { seconds: spent.reduce((sum, seconds) => sum + seconds), bytes };
}

/** @type {(measure: (path: string) => Promise<Cost>, path: string) => Promise<Cost>} */
async function fastest(measure, path) {
  let best = await measure(path);
  for (let repeat = 1; repeat < REPEATS; repeat++) {
    const cost = await measure(path);
    if (cost.seconds < best.seconds) best = cost;
  }
  return best;
}

const folder = mkdtempSync(join(tmpdir(), 'capacity-lab-'));
try {
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Chromium ${browser.version()}\n`);
  console.log(
    '| File | Rows | Command | Its memory | Page | Its memory |\n|---|---|---|---|---|---|',
  );
  for (const [format, { block, header }] of Object.entries(FORMATS)) {
    /** @type {number[] | undefined} */
    let smallest;
    for (const megabytes of MEGABYTES) {
      const [path, blocks] = [
        join(folder, `recording.${format}`),
        Math.round((1e6 * megabytes) / block.length),
      ];
      const file = openSync(path, 'w');
      writeSync(file, Buffer.from(header(blocks * BLOCK), 'latin1'));
      for (let count = 0; count < blocks; count++) writeSync(file, block);
      closeSync(file);
      const costs = [await fastest(natively, path), await fastest(inChromium, path)];
      const figures = costs.flatMap(({ seconds, bytes }) => [seconds, bytes / 1e6]);
      const first = (smallest ??= figures);
      const cells = figures.map((figure, at) => {
        const ratio = (figure / (first[at] ?? NaN)).toFixed(1);
        return `${at % 2 ? `${figure.toFixed(0)} MB` : `${figure.toFixed(2)} s`} (×${ratio})`;
      });
      const size = `${(statSync(path).size / 1e6).toFixed(0)} MB \`.${format}\``;
      console.log(`| ${[size, (blocks * BLOCK).toLocaleString('en'), ...cells].join(' | ')} |`);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
  await browser.close();
  await server.close();
}
