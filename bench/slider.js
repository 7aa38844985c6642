// Moves the default simulation's slider.
import { DONE } from './tab.js';

/** Positions of the slider, all near the default. */
const GAINS = [0.28, 0.32, 0.26, 0.34, 0.29, 0.31, 0.27, 0.33, 0.25, 0.35, 0.3];

/**
 * Runs in the page, and moves the slider. Returns the milliseconds until a first breakdown is painted in every
 * chart in view, and those until the report is complete.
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
  const canvases = [...document.querySelectorAll('.plot canvas')];
  /** @type {Set<Node>} */
  const old = new Set(canvases.filter((one) => one.getBoundingClientRect().top < innerHeight));
  const start = performance.now();
  let painted = false;
  const drawn = until('width', (changed) => {
    changed.forEach((canvas) => old.delete(canvas));
    painted = inFrame;
    return old.size === 0;
  }).then(async () => {
    if (!painted) await new Promise(requestAnimationFrame);
    await pause(0);
    return performance.now() - start;
  });
  const finished = until('data-state', () => document.querySelector(done) !== null).then(
    () => performance.now() - start,
  );
  slider.valueAsNumber = value;
  slider.dispatchEvent(new Event('input', { bubbles: true }));
  const [redraw, complete] = await Promise.all([drawn, finished]);
  globalThis.requestAnimationFrame = request;
  await pause(1500);
  return { redraw, complete };
}

/**
 * The times of each move, on a page that shows its first result.
 * @type {(page: import('playwright-core').Page) => Promise<{ redraw: number, complete: number }[]>}
 */
export async function moveSlider(page) {
  // The first result's charts are drawn by then.
  await page.waitForTimeout(1500);
  const slider = page.getByRole('slider', { name: 'Input gain' });
  const moves = [];
  for (const value of GAINS) moves.push(await slider.evaluate(slide, { value, done: DONE }));
  return moves;
}
