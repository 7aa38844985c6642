// Every part of every lesson at its full size. `node bench/lessons.js narma task` times only those.
import { argv } from 'node:process';
import { inTab } from './tab.js';
import { printTable, seconds } from './table.js';

/** @import { Locator, Page } from 'playwright-core' */

/** @type {(page: Page) => Promise<void>} */
async function finished(page) {
  // A figure's work starts only after the frame that shows the changed control.
  await page.evaluate(async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  });
  await page.waitForSelector('[data-testid=figure][data-state=done]');
  const failures = await page.locator('.blank').allTextContents();
  if (failures.length > 0) throw new Error(`${page.url()}: ${failures.join(' ')}`);
}

/**
 * Seconds from the switch to the finished figure. `undefined` if this part has only one size.
 * @type {(page: Page, view?: Locator) => Promise<number | undefined>}
 */
async function timeView(page, view) {
  const full = page.getByLabel('Full size');
  await view?.click();
  await finished(page);
  const jobs = () => page.evaluate(() => performance.getEntriesByName('job').length);
  const [before, start] = [await jobs(), performance.now()];
  await full.check();
  await finished(page);
  const time = (performance.now() - start) / 1000;
  const hasGrown = (await jobs()) > before;
  await full.uncheck();
  return hasGrown ? time : undefined;
}

/** @type {(page: Page) => Promise<string[][]>} */
async function timeLesson(page) {
  await finished(page);
  if ((await page.getByLabel('Full size').count()) === 0) return [];
  const title = (await page.locator('.learn h2').textContent()) ?? '';
  const group = page.getByRole('group', { name: 'Part of the figure' });
  const views = await group.getByRole('button').all();
  const rows = [];
  for (const view of views.length > 0 ? views : [undefined]) {
    const time = await timeView(page, view);
    if (time === undefined) continue;
    rows.push([
      title.replace(/Lesson (\d+) of \d+/, '$1.'),
      (await view?.textContent()) ?? '',
      seconds(time),
    ]);
  }
  if (rows.length === 0) throw new Error(`${page.url()}: the full size started no work.`);
  return rows;
}

/** Runs in the page. */
function markJobs() {
  const post = Worker.prototype.postMessage;
  /** @type {(this: Worker, message: { kind?: string }, ...rest: never[]) => void} */
  Worker.prototype.postMessage = function (message, ...rest) {
    if (message.kind === 'run') performance.mark('job');
    post.call(this, message, ...rest);
  };
}

const rows = await inTab(async (page, address) => {
  page.setDefaultTimeout(1_800_000);
  await page.addInitScript(markJobs);
  await page.goto(`${address}#learn=`);
  const links = page.getByTestId('lesson');
  await links.first().waitFor({ state: 'attached' });
  const names = await links.evaluateAll((all) =>
    all.map((link) => link.getAttribute('href')?.split('=')[1] ?? ''),
  );
  // Under `all.js` the arguments name parts of the benchmark instead.
  const asked = argv[1]?.endsWith('lessons.js') ? argv.slice(2) : [];
  const unknown = asked.find((name) => !names.includes(name));
  if (unknown) throw new Error(`There is no lesson “${unknown}”. Choose from ${names.join(', ')}.`);
  const timed = [];
  for (const name of asked.length > 0 ? asked : names) {
    // Each starts on a fresh page, with fresh workers.
    await page.goto('about:blank');
    await page.goto(`${address}#learn=${name}`);
    timed.push(...(await timeLesson(page)));
  }
  return timed;
});
printTable(['Lesson', 'Part', 'Time at full size'], rows);
