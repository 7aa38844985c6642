// Every part of every lesson at its full size. `node bench/lessons.js narma task` times only those.
import { argv } from 'node:process';
import { inTab } from './tab.js';
import { printTable, seconds } from './table.js';

/** @import { Page } from 'playwright-core' */

/** Seconds. */
const TARGET = 120;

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

/** @type {(page: Page) => Promise<string[][]>} */
async function timeViews(page) {
  const [rows, full] = [[], page.getByLabel('Full size')];
  await finished(page);
  const title = (await page.getByRole('heading', { level: 2 }).textContent()) ?? '';
  const group = page.getByRole('group', { name: 'Part of the figure' });
  const views = await group.getByRole('button').all();
  for (const view of views.length > 0 ? views : [undefined]) {
    await full.uncheck();
    await view?.click();
    await finished(page);
    const start = performance.now();
    await full.check();
    await finished(page);
    const time = (performance.now() - start) / 1000;
    const part = (await view?.textContent()) ?? '';
    rows.push([title.replace(/Lesson (\d+) of \d+/, '$1.'), part, seconds(time), time <= TARGET ? 'Yes' : 'No']);
  }
  return rows;
}

const rows = await inTab(async (page, address) => {
  page.setDefaultTimeout(1_800_000);
  await page.goto(`${address}#learn=`);
  const links = page.getByTestId('lesson');
  await links.first().waitFor({ state: 'attached' });
  const names = await links.evaluateAll((all) => all.map((link) => link.getAttribute('href')?.split('=')[1] ?? ''));
  const asked = names.filter((name) => argv.includes(name));
  const timed = [];
  for (const name of asked.length > 0 ? asked : names) {
    // Each starts on a fresh page, with fresh workers.
    await page.goto('about:blank');
    await page.goto(`${address}#learn=${name}`);
    timed.push(...(await timeViews(page)));
  }
  return timed;
});
printTable(['Lesson', 'Part', 'Time at full size', `Within ${TARGET} s`], rows);
