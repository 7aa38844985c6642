// The first view's size, and how the default simulation follows a slider.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { DONE, inTab } from './tab.js';
import { count, printTable } from './table.js';

/** Positions of the slider, all near the default. */
const GAINS = [0.28, 0.32, 0.26, 0.34, 0.29, 0.31, 0.27, 0.33, 0.25, 0.35, 0.3];

/**
 * Runs in the page, and moves the slider. Returns the milliseconds until the final total and every
 * chart in view have been painted, and those until the report is complete.
 * @param {HTMLInputElement} slider
 * @param {{ value: number, done: string }} move
 */
async function slide(slider, { value, done }) {
  const pause = (/** @type {number} */ time) => new Promise((wake) => setTimeout(wake, time));
  /** @type {(attribute: string, isOver: (changed: Node[]) => boolean) => Promise<void>} */
  const until = (attribute, isOver) =>
    new Promise((resolve) => {
      const observer = new MutationObserver((changes) => {
        if (isOver(changes.map(({ target }) => target))) resolve(observer.disconnect());
      });
      observer.observe(document.body, { subtree: true, attributeFilter: [attribute] });
    });
  const numbers = () => document.querySelector('.verdict')?.textContent;

  // What is drawn in a frame's own task is painted at its end. Anything else needs a further frame.
  const request = requestAnimationFrame;
  let inFrame = false;
  globalThis.requestAnimationFrame = (work) =>
    request((time) => {
      inFrame = true;
      work(time);
      queueMicrotask(() => (inFrame = false));
    });
  // Drawing a chart sets its canvas's width.
  const canvases = [...document.querySelectorAll('canvas')];
  /** @type {Set<Node>} */
  const old = new Set(canvases.filter((one) => one.getBoundingClientRect().top < innerHeight));
  const start = performance.now();
  let painted = false;
  const drawn = until('width', (changed) => {
    changed.forEach((canvas) => old.delete(canvas));
    painted = inFrame;
    return old.size === 0;
  }).then(async () => {
    const shown = numbers();
    if (!painted) await new Promise(requestAnimationFrame);
    await pause(0);
    return { redraw: performance.now() - start, shown };
  });
  const finished = until('data-state', () => document.querySelector(done) !== null).then(
    () => performance.now() - start,
  );
  slider.valueAsNumber = value;
  slider.dispatchEvent(new Event('input', { bubbles: true }));
  const [{ redraw, shown }, complete] = await Promise.all([drawn, finished]);
  if (shown !== numbers()) throw new Error(`The redraw showed a partial result: ${shown}`);
  globalThis.requestAnimationFrame = request;
  await pause(1500);
  return { redraw, complete };
}

/**
 * The milliseconds of the main thread's longest task during `act`, from Chromium's own trace.
 * @type {(page: import('playwright-core').Page, act: () => Promise<void>) => Promise<number>}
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

const { bytes, moves, longest, version } = await inTab(async (page, address) => {
  const files = new Set(['index.html']);
  page.context().on('request', (request) => {
    const url = new URL(request.url());
    if (url.protocol === 'http:' && url.pathname !== '/') files.add(url.pathname);
  });
  await page.goto(address);
  await page.waitForSelector(DONE);
  const sizes = [...files].map((file) => gzipSync(readFileSync(`dist/${file}`)).length);

  // The first result's charts are drawn by then.
  await page.waitForTimeout(1500);
  const slider = page.getByRole('slider', { name: 'Input gain' });
  const moves = [];
  for (const value of GAINS) moves.push(await slider.evaluate(slide, { value, done: DONE }));
  // Tracing slows the page, so it gets the same moves again.
  const longest = await longestTask(page, async () => {
    for (const value of GAINS) await slider.evaluate(slide, { value, done: DONE });
  });
  const version = page.context().browser()?.version();
  return { bytes: sizes.reduce((sum, size) => sum + size), moves, longest, version };
});

/** @type {(times: number[]) => string} */
function typical(times) {
  times.sort((a, b) => a - b);
  const [median, slowest] = [times[times.length >> 1], times.at(-1)].map((ms) => count(ms ?? 0));
  return `${median} ms (slowest ${slowest} ms)`;
}

printTable(
  [`The page in Chromium ${version}`, 'Measured', 'Target'],
  [
    ['The first view, gzipped', `${count(bytes / 1000)} KB`, '700 KB'],
    ['From a slider move to the redraw', typical(moves.map((move) => move.redraw)), 'About 200 ms'],
    [
      'To the complete report, with its convergence plot',
      typical(moves.map((move) => move.complete)),
      '',
    ],
    ['The longest main-thread task', `${count(longest)} ms`, '50 ms'],
  ],
);
