// Runs a job in the page itself, simulation and drawing included.
import { peakOf } from './memory.js';
import { DONE, inTab, link } from './tab.js';

/** Runs in the page: marks the analysis's first report of progress, and every new total on show. */
function watch() {
  const Plain = Worker;
  globalThis.Worker = class extends Plain {
    /** @param {ConstructorParameters<typeof Worker>} words */
    constructor(...words) {
      super(...words);
      this.addEventListener('message', ({ data }) => performance.mark(String(data.kind)));
    }
  };
  let last = '';
  new MutationObserver(() => {
    const total = document.querySelector('[data-testid=total] strong')?.textContent ?? '';
    if (total !== last) performance.mark('total', { detail: (last = total) });
  }).observe(document, { subtree: true, childList: true, characterData: true });
  // The most workers that the page ever starts, which is the worst case for memory.
  Object.defineProperty(navigator, 'hardwareConcurrency', { value: 8 });
}

/**
 * `first` is the first total on show, with the seconds from the end of the simulation. `memory` is the
 * most that the tab's process has held, and needs Linux.
 * @param {import('./jobs.js').Job} job
 */
export const inPage = (job) =>
  inTab(async (page, address) => {
    await page.addInitScript(watch);
    page.setDefaultTimeout(1_800_000);
    const start = performance.now();
    await page.goto(address + link(job));
    await page.waitForSelector(DONE);
    const seconds = (performance.now() - start) / 1000;
    const first = await page.evaluate(() => {
      const [read, shown] = ['progress', 'total'].map(
        (name) => performance.getEntriesByName(name)[0],
      );
      const total = Number(/** @type {PerformanceMark} */ (shown).detail);
      return { total, seconds: ((shown?.startTime ?? NaN) - (read?.startTime ?? NaN)) / 1000 };
    });
    const total = parseFloat((await page.locator(DONE).textContent()) ?? '');
    return { total, seconds, first, memory: await peakOf(page, 'renderer') };
  });
