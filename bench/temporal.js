// First-order temporal capacity at the size of the paper's culture, against the bare FFTs that it
// needs.
import { existsSync, readFileSync } from 'node:fs';
import { preview } from 'vite';
import { launchChromium } from '../scripts/chromium.js';
import { inWorker, natively } from './sides.js';

/** @typedef {{ transforms: number, scan: number, whole: number }} Seconds */

/** @returns {Promise<string>} The same job in the page itself, with all its workers. */
async function inPage() {
  const server = await preview({ preview: { host: '127.0.0.1', port: 0 }, logLevel: 'error' });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    // The most workers that the page ever starts, which is the worst case for memory.
    await page.addInitScript(() =>
      Object.defineProperty(navigator, 'hardwareConcurrency', { value: 8 }),
    );
    await page.goto(server.resolvedUrls?.local[0] ?? '');
    await page.getByLabel('System').selectOption({ label: 'Synthetic neural culture' });
    await page.getByText('Analysis settings').click();
    const entries = {
      Search: '1:19',
      'Steps, exact value': '20000',
      'Electrodes, exact value': '792',
    };
    for (const [name, text] of Object.entries(entries)) {
      await page.getByRole('textbox', { name, exact: true }).fill(text);
      await page.keyboard.press('Enter');
    }
    const start = performance.now();
    await page.getByText(/about \d+ (s|min) left/).waitFor();
    await page.waitForSelector('[data-testid=total][data-state=done]', { timeout: 600_000 });
    const seconds = (performance.now() - start) / 1000;

    const { processInfo } = await (
      await browser.newBrowserCDPSession()
    ).send('SystemInfo.getProcessInfo');
    const files = processInfo
      .filter(({ type }) => type === 'renderer')
      .map(({ id }) => `/proc/${id}/status`);
    const peaks = files
      .filter(existsSync)
      .map((file) => Number(/VmHWM:\s+(\d+)/.exec(readFileSync(file, 'utf8'))?.[1]));
    const memory =
      peaks.length > 0
        ? `${Math.round(Math.max(...peaks) / 1024)} MB`
        : 'not measured (it needs Linux)';
    return `In the page, with its ${page.workers().length} workers: ${seconds.toFixed(0)} s. The tab's peak memory: ${memory}.`;
  } finally {
    await browser.close();
    await server.close();
  }
}

/** @type {Seconds} */
const native = JSON.parse(natively());
/** @type {Seconds} */
const browser = await inWorker(`
  const culture = Workload.culture();
  const best = (work) => Math.min(...Array.from({ length: 4 }, () => timed(work)[0]));
  const [transforms, scan] = [best(() => culture.transforms()), best(() => culture.scan())];
  postMessage({ transforms, scan, whole: timed(() => culture.analyze())[0] });`);

console.log(
  '\n| One core | Bare FFTs of one scan | One scan of all frequencies | The whole analysis |',
);
console.log('|---|---|---|---|');
for (const [name, { transforms, scan, whole }] of Object.entries({
  'Chromium worker': browser,
  Native: native,
})) {
  const cells = [scan, whole].map(
    (seconds) => `${seconds.toFixed(1)} s, ${(seconds / transforms).toFixed(1)}×`,
  );
  console.log(`| ${name} | ${transforms.toFixed(2)} s | ${cells.join(' | ')} |`);
}
console.log(`\n${await inPage()}`);
