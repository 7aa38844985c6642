// The first view's size, and how the default simulation follows a slider.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { DONE, inTab } from './tab.js';
import { count, printTable } from './table.js';

/** Positions of the slider, all near the default. */
const GAINS = [0.28, 0.32, 0.26, 0.34, 0.29, 0.31, 0.27, 0.33, 0.25, 0.35, 0.3];

/**
 * Runs in the page. Moves the slider, and returns the milliseconds until the final result has been
 * painted and the longest time for which the main thread was busy, until well after that.
 * @param {HTMLInputElement} slider
 * @param {{ value: number, done: string }} move
 */
async function slide(slider, { value, done }) {
  const pause = (/** @type {number} */ time) => new Promise((wake) => setTimeout(wake, time));
  let [longest, last] = [0, performance.now()];
  const pulse = setInterval(() => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }, 4);
  const finished = new Promise((resolve) => {
    let started = false;
    const observer = new MutationObserver(() => {
      if (!document.querySelector(done)) started = true;
      else if (started) resolve(observer.disconnect());
    });
    observer.observe(document.body, { subtree: true, attributeFilter: ['data-state'] });
  });
  const start = performance.now();
  slider.valueAsNumber = value;
  slider.dispatchEvent(new Event('input', { bubbles: true }));
  await finished;
  // Charts are drawn in the frame after the numbers.
  await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  await pause(0);
  const redraw = performance.now() - start;
  await pause(1000);
  clearInterval(pulse);
  return { redraw, longest };
}

const { bytes, moves, version } = await inTab(async (page, address) => {
  const files = new Set(['index.html']);
  page.context().on('request', (request) => {
    const url = new URL(request.url());
    if (url.protocol === 'http:' && url.pathname !== '/') files.add(url.pathname);
  });
  await page.goto(address);
  await page.waitForSelector(DONE);
  const sizes = [...files].map((file) => gzipSync(readFileSync(`dist/${file}`)).length);

  const slider = page.getByRole('slider', { name: 'Input gain' });
  const moves = [];
  for (const value of GAINS) moves.push(await slider.evaluate(slide, { value, done: DONE }));
  const version = page.context().browser()?.version();
  return { bytes: sizes.reduce((sum, size) => sum + size), moves, version };
});

const redraws = moves.map((move) => move.redraw).sort((a, b) => a - b);
const [median, slowest] = [redraws[GAINS.length >> 1], redraws.at(-1)].map((ms) => count(ms ?? 0));
printTable(
  [`The page in Chromium ${version}`, 'Measured', 'Target'],
  [
    ['The first view, gzipped', `${count(bytes / 1000)} KB`, '700 KB'],
    ['From a slider move to the redraw', `${median} ms (slowest ${slowest} ms)`, 'About 200 ms'],
    [
      'The longest main-thread task',
      `${count(Math.max(...moves.map((move) => move.longest)))} ms`,
      '50 ms',
    ],
  ],
);
