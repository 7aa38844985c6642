// The live view of 100 nodes while an analysis runs: its frames, and how soon a slider shows in it.
import { inTab } from './tab.js';
import { count, printTable } from './table.js';

/**
 * Runs in the page.
 * @param {HTMLInputElement} slider
 */
async function watch(slider) {
  const pause = (/** @type {number} */ time) => new Promise((wake) => setTimeout(wake, time));
  const pen = document.querySelector('canvas')?.getContext('2d');
  if (!pen?.canvas.closest('.at-work')) throw new Error('There is no live view.');
  const clear = pen.clearRect.bind(pen);
  let [frames, onFrame] = [0, () => {}];
  pen.clearRect = (...box) => {
    clear(...box);
    frames++;
    onFrame();
  };
  const start = performance.now();
  await pause(5000);
  const rate = (1000 * frames) / (performance.now() - start);
  const waits = [];
  for (let move = 0; move < 11; move++) {
    const moved = performance.now();
    slider.valueAsNumber = 0.5 + move / 50;
    slider.dispatchEvent(new Event('input', { bubbles: true }));
    // The steps on show are computed anew before the next frame.
    await new Promise((resolve) => (onFrame = () => resolve(undefined)));
    await pause(0);
    waits.push(performance.now() - moved);
    await pause(400);
  }
  if (!document.querySelector('[data-testid=total][data-state=running]'))
    throw new Error('The analysis has ended.');
  return { rate, wait: waits.sort((a, b) => a - b)[5] ?? NaN };
}

const { rate, wait } = await inTab(async (page, address) => {
  await page.goto(
    `${address}#system=esn&nodes=100&steps=60000&gain=1&analysis.search=1:200,2:100,3:50`,
  );
  await page.getByText('The readout follows').waitFor();
  return page.getByRole('slider', { name: 'Input gain' }).evaluate(watch);
});
printTable(
  ['The live view of 100 nodes, during an analysis', ''],
  [
    ['Frames in a second', count(rate)],
    ['From a slider’s move to its frame', `${count(wait)} ms`],
  ],
);
