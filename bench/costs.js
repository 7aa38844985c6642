// The processor time and the memory that it takes to read files, in the command and in the page.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { preview } from 'vite';
import { launchChromium } from '../scripts/chromium.js';
import { run } from './sides.js';

export const CAPLAB = join(process.env.CARGO_TARGET_DIR ?? 'target', 'release', 'caplab');

run('cargo', ['build', '--quiet', '--release']);

/** @typedef {{ seconds: number, bytes: number }} Cost */
/** @typedef {import('playwright-core').Browser} Browser */
/** @typedef {(series: string, paths: string[]) => Promise<string[]>} Measure */

/** The missing column ends the command as soon as the file is read. Node cannot tell a child's memory. */
const MEASURE = `
import resource, subprocess, sys
errors = subprocess.run([sys.argv[1], 'analyze', *sys.argv[2:], '--input', 'absent'], stderr=subprocess.PIPE).stderr
assert b'no column' in errors, errors
unit = 1 if sys.platform == 'darwin' else 1024
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, unit * used.ru_maxrss)`;

/** @type {(paths: string[]) => Promise<Cost>} */
async function natively(paths) {
  const [seconds, bytes] = run('python3', ['-c', MEASURE, CAPLAB, ...paths])
    .split(' ')
    .map(Number);
  return { seconds: seconds ?? NaN, bytes: bytes ?? NaN };
}

/** Put before the worker's code: at the preview, it logs the size of its wasm memories and stops. */
const PROBE = `{
  const [memories, { Instance, instantiate }, post] = [[], WebAssembly, postMessage];
  const keep = (instance) => (memories.push(instance.exports.memory), instance);
  WebAssembly.Instance = new Proxy(Instance, { construct: (_, parts) => keep(new Instance(...parts)) });
  WebAssembly.instantiate = (...parts) => instantiate(...parts).then((made) => (keep(made.instance ?? made), made));
  self.postMessage = (message) => {
    if (message.kind !== 'preview') return post(message);
    console.log(memories.reduce((sum, memory) => sum + memory.buffer.byteLength, 0));
    throw 'Measured.';
  };
}`;

/** Processor seconds of all the browser's processes. @param {Browser} browser */
async function busy(browser) {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return new Map(processInfo.map(({ id, cpuTime }) => [id, cpuTime]));
}

/** @type {(browser: Browser, address: string, paths: string[]) => Promise<Cost>} */
async function inChromium(browser, address, paths) {
  const page = await browser.newPage({ serviceWorkers: 'block' });
  await page.addInitScript((probe) => {
    globalThis.Blob = new Proxy(Blob, {
      construct: (Plain, [parts = [], options]) =>
        new Plain(options?.type?.includes('javascript') ? [probe, ...parts] : parts, options),
    });
  }, PROBE);
  await page.goto(address);
  await page.waitForSelector('[data-testid=total][data-state=done]');
  await page.waitForTimeout(1000);
  const logged = page.waitForEvent('console', {
    predicate: (line) => /^\d+$/.test(line.text()),
    timeout: 300_000,
  });
  const before = await busy(browser);
  await page.setInputFiles('input[type=file]', paths);
  const bytes = Number((await logged).text());
  const spent = [...(await busy(browser))].map(([id, seconds]) => seconds - (before.get(id) ?? 0));
  await page.context().close();
  return { seconds: spent.reduce((sum, seconds) => sum + seconds), bytes };
}

/** @type {(measure: () => Promise<Cost>) => Promise<Cost>} */
async function betterOfTwo(measure) {
  const [first, second] = [await measure(), await measure()];
  return second.seconds < first.seconds ? second : first;
}

/**
 * Gives `work` a scratch folder, and a way to measure files. That returns the four cells of a table's row, each
 * with its ratio to the first row of its series.
 * @type {(work: (folder: string, measure: Measure) => Promise<string[][]>) => Promise<string[][]>}
 */
export async function readingCosts(work) {
  const server = await preview({ preview: { host: '127.0.0.1', port: 0 }, logLevel: 'error' });
  const [browser, address] = [await launchChromium(), server.resolvedUrls?.local[0] ?? ''];
  const folder = mkdtempSync(join(tmpdir(), 'capacity-lab-'));
  /** @type {Record<string, number[]>} */
  const smallest = {};
  try {
    console.log(`${cpus().length} × ${cpus()[0]?.model}, Chromium ${browser.version()}\n`);
    return await work(folder, async (series, paths) => {
      const costs = [
        await betterOfTwo(() => natively(paths)),
        await betterOfTwo(() => inChromium(browser, address, paths)),
      ];
      const figures = costs.flatMap(({ seconds, bytes }) => [seconds, bytes / 1e6]);
      const first = (smallest[series] ??= figures);
      return figures.map((figure, at) => {
        const ratio = (figure / (first[at] ?? NaN)).toFixed(1);
        return `${at % 2 ? `${figure.toFixed(0)} MB` : `${figure.toFixed(2)} s`} (×${ratio})`;
      });
    });
  } finally {
    rmSync(folder, { recursive: true });
    await browser.close();
    await server.close();
  }
}
