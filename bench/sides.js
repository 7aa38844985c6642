// Times a job natively, or in Chromium workers.
import { execFileSync } from 'node:child_process';
import { launchChromium } from '../scripts/chromium.js';

/** @import { Job, Timing } from './jobs.js' */

/** @type {(command: string, words: string[], options?: object) => string} */
export const run = (command, words, options) =>
  execFileSync(command, words, {
    encoding: 'utf8',
    maxBuffer: 1e9,
    stdio: ['pipe', 'pipe', 'inherit'],
    ...options,
  });

/** @type {(...words: string[]) => string} */
export function native(...words) {
  const cargo = 'run --quiet --release --no-default-features --features benchmark --example native';
  return run('cargo', [...cargo.split(' '), ...words]);
}

/** @type {(job: Job, threads?: number) => Timing} */
export const natively = (job, threads = 1) =>
  JSON.parse(native('time', JSON.stringify(job), String(threads)));

/**
 * `bytes` is the lead's WebAssembly memory, which never shrinks and so shows the peak.
 * @type {(job: Job, workers?: number) => Promise<Timing & { bytes: number, version: string }>}
 */
export async function inWorkers(job, workers = 1) {
  const browser = await launchChromium();
  try {
    const context = await browser.newContext();
    await context.route('**/*', (route) => {
      const { pathname } = new URL(route.request().url());
      return route.fulfill(pathname === '/' ? { body: '' } : { path: `bench${pathname}` });
    });
    const page = await context.newPage();
    await page.goto('http://localhost/');
    const timing = await page.evaluate(
      ({ job, workers }) =>
        new Promise((resolve, reject) => {
          /** @type {(job: Job | null, ports: MessagePort[]) => void} */
          const hire = (job, ports) => {
            const worker = new Worker('worker.js', { type: 'module' });
            worker.onmessage = ({ data }) => (data.error ? reject(data.error) : resolve(data));
            worker.onerror = (event) => reject(new Error(event.message));
            worker.postMessage(job, ports);
          };
          const channels = Array.from({ length: workers - 1 }, () => new MessageChannel());
          channels.forEach(({ port2 }) => hire(null, [port2]));
          hire(
            job,
            channels.map(({ port1 }) => port1),
          );
        }),
      { job, workers },
    );
    return { ...timing, version: browser.version() };
  } finally {
    await browser.close();
  }
}
