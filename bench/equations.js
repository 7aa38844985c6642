// Typed equations beside SciPy and plain Rust, and each example beside the default network in the page.
import { readdirSync, readFileSync } from 'node:fs';
import { native, run } from './sides.js';
import { DONE, inTab } from './tab.js';
import { count, printTable, times } from './table.js';

const EXAMPLES = 'src/systems/equations/examples';

/** @type {[name: string, seconds: number, error: number][]} */
const solvers = JSON.parse(
  run('target/python/bin/python', ['bench/duffing.py'], { input: native('duffing') }),
);
printTable(
  ['A Duffing oscillator', 'For each input value', 'Against the typed model', 'Largest error'],
  solvers.map(([name, time, error]) => [
    name,
    `${(1e6 * time).toFixed(1)} µs`,
    times(time / (solvers[0]?.[1] ?? NaN)),
    error.toExponential(0),
  ]),
);

/**
 * Runs in the page. The milliseconds from a change of a control to the final result.
 * @type {(control: HTMLInputElement, edit: { value: string, done: string }) => Promise<number>}
 */
const change = (control, { value, done }) =>
  new Promise((resolve) => {
    let start = 0;
    const observer = new MutationObserver(() => {
      if (!document.querySelector(done)) return;
      observer.disconnect();
      resolve(performance.now() - start);
    });
    control.value = value;
    control.dispatchEvent(new Event('input', { bubbles: true }));
    // Leaving the editor spares the pause in which it waits for more keystrokes.
    queueMicrotask(() => {
      start = performance.now();
      observer.observe(document.body, { subtree: true, attributeFilter: ['data-state'] });
      control.dispatchEvent(new Event('blur'));
    });
  });

const edits = await inTab(async (page, address) => {
  /** @type {(link: string, control: import('playwright-core').Locator, value: (turn: number) => string) => Promise<number>} */
  async function median(link, control, value) {
    await page.goto(address + link);
    await page.waitForSelector(DONE);
    const all = [];
    for (let turn = 0; turn < 7; turn++) {
      await page.waitForTimeout(300);
      all.push(await control.evaluate(change, { value: value(turn), done: DONE }));
    }
    return all.sort((a, b) => a - b)[3] ?? NaN;
  }
  const gain = page.getByRole('slider', { name: 'Input gain' });
  const usual = await median('', gain, (turn) => String(0.28 + 0.04 * (turn % 2)));
  const rows = [['The default network', `${count(usual)} ms`, '']];
  for (const file of readdirSync(EXAMPLES)) {
    const text = readFileSync(`${EXAMPLES}/${file}`, 'utf8');
    const editor = page.getByRole('textbox', { name: 'Equations' });
    const time = await median('#system=equations', editor, (turn) => `${text}spare = ${turn}`);
    rows.push([file.replace('.txt', ''), `${count(time)} ms`, times(time / usual)]);
  }
  return rows;
});
printTable(['From an edit to its result', 'Time', 'Ratio'], edits);
