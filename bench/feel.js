// The first view's size, how soon a slider's move is answered, and the main thread's longest task meanwhile.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { moveSlider } from './slider.js';
import { DONE, inTab } from './tab.js';
import { count, printTable } from './table.js';

/**
 * The milliseconds of the main thread's longest task during `act`, from Chromium's own trace.
 * @type {(page: import('playwright-core').Page, act: () => Promise<unknown>) => Promise<number>}
 */
async function longestTask(page, act) {
  const browser = page.context().browser();
  await browser?.startTracing(page, { categories: ['toplevel'] });
  await act();
  /** @type {{ name: string, pid: number, tid: number, dur?: number, args: { name?: string } }[]} */
  const events = JSON.parse(String(await browser?.stopTracing())).traceEvents;
  const mains = events.filter(({ args }) => args.name === 'CrRendererMain');
  const tasks = events.filter(
    ({ name, pid, tid }) =>
      name.endsWith('::RunTask') && mains.some((main) => main.pid === pid && main.tid === tid),
  );
  if (tasks.length === 0) throw new Error('The trace has no task of the main thread.');
  return tasks.reduce((longest, { dur = 0 }) => Math.max(longest, dur), 0) / 1000;
}

const { bytes, longest, moves, version } = await inTab(async (page, address) => {
  const files = new Set(['index.html']);
  page.context().on('request', (request) => {
    const url = new URL(request.url());
    if (url.protocol === 'http:' && url.pathname !== '/') files.add(url.pathname);
  });
  await page.goto(address);
  await page.waitForSelector(DONE);
  const sizes = [...files].map((file) => gzipSync(readFileSync(`dist/${file}`)).length);
  const moves = await moveSlider(page);
  const longest = await longestTask(page, () => moveSlider(page));
  const version = page.context().browser()?.version();
  return { bytes: sizes.reduce((sum, size) => sum + size), longest, moves, version };
});

/** @type {(times: number[]) => string} */
const median = (times) => `${count(times.sort((a, b) => a - b)[times.length >> 1] ?? NaN)} ms`;

printTable(
  [`The page in Chromium ${version}`, ''],
  [
    ['The first view, gzipped', `${count(bytes / 1000)} KB`],
    ['From a slider’s move to a first breakdown', median(moves.map((move) => move.redraw))],
    ['The same, to the final result', median(moves.map((move) => move.complete))],
    ['The longest main-thread task', `${count(longest)} ms`],
  ],
);
