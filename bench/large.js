// The largest jobs in the page itself, simulation and drawing included.
import { CULTURE, network } from './jobs.js';
import { peakOf } from './memory.js';
import { DONE, inTab } from './tab.js';
import { megabytes, printTable, seconds } from './table.js';

/** @import { Page } from 'playwright-core' */

const JOBS = {
  "The authors' GPU example, 1,000,000 × 50": network({
    nodes: 50,
    samples: 1_000_000,
    washout: 10_000,
    search: '1:2000,2:300,3:50,4:30,5:15',
  }),
  'The culture with temporal capacity, 20,000 × 792': CULTURE,
};

/** @type {(job: import('./jobs.js').Job) => string} */
function link({ simulation: { system, parameters }, settings }) {
  const named = Object.entries(settings).map(([name, value]) => [`analysis.${name}`, value]);
  const entries = [...Object.entries({ system, ...parameters }), ...named];
  return `#${entries.map((entry) => entry.join('=')).join('&')}`;
}

/**
 * The most memory that the tab's process has held, with and without Chromium's own program.
 * @type {(page: Page) => Promise<string[]>}
 */
async function peakMemory(page) {
  const largest = await peakOf(page, 'renderer');
  if (!largest) return ['Needs Linux', ''];
  return [largest.peak, largest.peak - largest.program].map(megabytes);
}

const rows = [];
for (const [name, job] of Object.entries(JOBS)) {
  const cells = await inTab(async (page, address) => {
    // The most workers that the page ever starts, which is the worst case for memory.
    await page.addInitScript(() =>
      Object.defineProperty(navigator, 'hardwareConcurrency', { value: 8 }),
    );
    page.setDefaultTimeout(1_800_000);
    const start = performance.now();
    await page.goto(address + link(job));
    await page.getByText(/about \d+ (s|min) left/).waitFor();
    await page.getByRole('button', { name: 'Cancel' }).waitFor();
    await page.waitForSelector(DONE);
    const time = seconds((performance.now() - start) / 1000);
    const total = parseFloat((await page.locator(DONE).textContent()) ?? '');
    return [total.toFixed(2), time, ...(await peakMemory(page))];
  });
  rows.push([name, ...cells]);
}
printTable(
  ['In a tab', 'Total', 'Time', "The tab's peak memory", "Without Chromium's program"],
  rows,
);
