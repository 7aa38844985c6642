// Runs a workload natively, or in a Chromium worker.
import { execFileSync } from 'node:child_process';
import { launchChromium } from '../scripts/chromium.js';

/** @type {(command: string, words: string[], options?: object) => string} */
export const run = (command, words, options) =>
  execFileSync(command, words, {
    encoding: 'utf8',
    maxBuffer: 1e9,
    stdio: ['pipe', 'pipe', 'inherit'],
    ...options,
  });

/** @type {(...words: string[]) => string} */
export const natively = (...words) =>
  run('cargo', [
    'run',
    '--quiet',
    '--release',
    '--features',
    'measure',
    '--example',
    'native',
    ...words,
  ]);

/**
 * @template Result
 * @param {string} body Code that may use `Workload` and `timed`, and ends with `postMessage`.
 * @returns {Promise<Result & { version: string }>}
 */
export async function inWorker(body) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.route('**/*', (route) => {
      const { pathname } = new URL(route.request().url());
      return route.fulfill(pathname === '/' ? { body: '' } : { path: `bench${pathname}` });
    });
    await page.goto('http://localhost/');
    const code = `
      import init, { Workload } from 'http://localhost/pkg/engine.js';
      await init({ module_or_path: 'http://localhost/pkg/engine_bg.wasm' });
      function timed(work) {
        const start = performance.now();
        const result = work();
        return [(performance.now() - start) / 1000, result];
      }
      ${body}`;
    const result = await page.evaluate((code) => {
      const url = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
      const worker = new Worker(url, { type: 'module' });
      return new Promise((resolve, reject) => {
        worker.onmessage = (event) => resolve(event.data);
        worker.onerror = (event) => reject(new Error(event.message));
      });
    }, code);
    return { ...result, version: browser.version() };
  } finally {
    await browser.close();
  }
}
