// A study of 200 recordings in the page, against its analyses one at a time.
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { peakOf } from './memory.js';
import { DONE, inTab } from './tab.js';
import { megabytes, printTable, seconds, times } from './table.js';

/** @import { Page } from 'playwright-core' */

const [STEPS, NODES, GAINS, BIASES] = [3000, 30, 20, 10];
/** One in so many recordings is also analysed alone. It shares no factor with the grid. */
const SAMPLE = 7;
const FINISHED = '[data-testid=sweep][data-state=done][data-kept=true]';

let seed = 1;
const uniform = () => ((seed = (seed * 48271) % 2147483647) / 2147483647) * 2 - 1;
/** @type {(length: number) => number[]} */
const random = (length) => Array.from({ length }, uniform);
const nodes = random(NODES).map((mask) => ({ mask, weights: random(NODES) }));

/**
 * A noisy tanh network with a spectral radius of about 0.8.
 * @type {(gain: number, bias: number) => string}
 */
function recording(gain, bias) {
  let x = nodes.map(() => 0);
  const rows = random(STEPS).map((u) => {
    x = nodes.map(({ mask, weights }) => {
      const recurrent = weights.reduce((sum, weight, at) => sum + weight * (x[at] ?? 0), 0);
      return Math.tanh(0.25 * recurrent + gain * mask * u + bias) + 0.01 * uniform();
    });
    return [u, ...x].map((value) => value.toFixed(6)).join();
  });
  return [['input', ...nodes.map((_, at) => `x${at + 1}`)].join(), ...rows].join('\n');
}

/** Runs in the page, and lists how long each analysis of the study takes. */
function timeJobs() {
  const durations = Object.assign(globalThis, {
    durations: /** @type {number[]} */ ([]),
  }).durations;
  const { postMessage } = Worker.prototype;
  /** @type {(this: Worker, message: { job?: { saved?: boolean } }, ...rest: unknown[]) => void} */
  Worker.prototype.postMessage = function (message, ...rest) {
    const start = performance.now();
    /** @param {MessageEvent} event */
    const hear = ({ data }) => {
      if (data.kind !== 'end') return;
      durations.push((performance.now() - start) / 1000);
      this.removeEventListener('message', hear);
    };
    if (message.job?.saved) this.addEventListener('message', hear);
    Reflect.apply(postMessage, this, [message, ...rest]);
  };
}

/** @type {(work: () => Promise<unknown>) => Promise<number>} */
async function timed(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** @type {(page: Page, address: string, files: string[]) => Promise<{ time: number, sum: number }>} */
async function run(page, address, files) {
  page.setDefaultTimeout(3_600_000);
  await page.addInitScript(timeJobs);
  await page.goto(address);
  await page.waitForSelector(DONE);
  const time = await timed(async () => {
    await page.setInputFiles('input[type=file]', files);
    await page.getByRole('progressbar', { name: 'Progress of the sweep' }).waitFor();
    await page.waitForSelector(FINISHED);
  });
  const durations = await page.evaluate(
    () => /** @type {number[]} */ (Reflect.get(globalThis, 'durations')),
  );
  return { time, sum: durations.reduce((sum, duration) => sum + duration) };
}

const folder = mkdtempSync(join(tmpdir(), 'capacity-lab-'));
const files = Array.from({ length: GAINS * BIASES }, (_, at) => {
  const [gain, bias] = [(1 + (at % GAINS)) / 10, Math.floor(at / GAINS) / 20];
  const path = join(folder, `bias_${bias}V_gain_${gain}.csv`);
  writeFileSync(path, recording(gain, bias));
  return path;
});

const sample = files.filter((_, at) => at % SAMPLE === 0);
const alone = await inTab(async (page, address) => {
  await page.addInitScript(() =>
    Object.defineProperty(navigator, 'hardwareConcurrency', { value: 1 }),
  );
  return ((await run(page, address, sample)).sum * files.length) / sample.length;
});
const rows = await inTab(async (page, address) => {
  const { time, sum } = await run(page, address, files);
  const cores = await page.evaluate(() => Math.min(navigator.hardwareConcurrency, 6));
  const [tab, browser] = [await peakOf(page, 'renderer'), await peakOf(page, 'browser')];
  page.setDefaultTimeout(60_000);
  const reopening = await timed(async () => {
    await page.reload();
    await page.getByTestId('best').getByText('The highest').waitFor();
    await page.waitForSelector(FINISHED);
  });
  await page.getByTestId('sweep').getByText('More', { exact: true }).click();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByText('Save study').click(),
  ]);
  const saved = join(folder, download.suggestedFilename());
  await download.saveAs(saved);
  await page.locator('details.analysis').evaluate((drawer) => drawer.setAttribute('open', ''));
  await page.setInputFiles('input[type=file]', files);
  await page.getByText('went into the study').waitFor();
  await page.getByRole('textbox', { name: 'Washout', exact: true }).fill('200');
  await page.keyboard.press('Enter');
  await page.getByText(new RegExp(`^[1-9] of ${files.length}$`)).waitFor();
  const stopping = await timed(async () => {
    await page.getByTestId('sweep').getByRole('button', { name: 'Stop' }).click();
    await page.waitForSelector('[data-testid=sweep][data-state=stopped]');
  });
  await page.evaluate(() => {
    new PerformanceObserver((list) =>
      list
        .getEntries()
        .forEach(({ duration }) => performance.mark('stall', { startTime: duration })),
    ).observe({ type: 'longtask' });
  });
  const opening = await timed(async () => {
    await page.setInputFiles('input[type=file]', saved);
    await page.waitForSelector(FINISHED);
  });
  const stall = await page.evaluate(
    () => performance.getEntriesByName('stall').at(-1)?.startTime ?? 0,
  );
  return [
    ['The saved study', megabytes(statSync(saved).size)],
    [
      'Opening it, and the longest stall meanwhile',
      `${seconds(opening)}, ${seconds(stall / 1000)}`,
    ],
    [`From the drop to the last result in storage, on ${cores} cores`, seconds(time)],
    ['Against its analyses one at a time, per core', times(time / (alone / cores))],
    ['Against its analyses as they ran side by side, per core', times(time / (sum / cores))],
    ['Peak memory of the tab', tab ? megabytes(tab.peak) : 'Needs Linux'],
    [
      "With the browser's own process, which holds the reports, and without Chromium's program",
      tab && browser
        ? megabytes(tab.peak - tab.program + browser.peak - browser.program)
        : 'Needs Linux',
    ],
    ['From a reload to the heat map', seconds(reopening)],
    ['From Stop to stopped', seconds(stopping)],
  ];
});
rmSync(folder, { recursive: true });
printTable([`A study of ${files.length} recordings of 3,000 × ${NODES}`, ''], rows);
