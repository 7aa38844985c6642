// Our matrix product beside nalgebra's and faer's, on the shapes that an analysis multiplies.
import { readFileSync } from 'node:fs';
import { launchChromium } from '../scripts/chromium.js';
import { run } from './sides.js';
import { count, printTable, times } from './table.js';

/** @typedef {(numbers: number[]) => Promise<number[]>} Side It gives the seconds and a checksum. */

/** @type {[string, number, number, number][]} */
const SHAPES = [
  ['A small fit', 475, 30, 30],
  ['Whitening', 512, 100, 100],
  ['Intervals', 100, 4000, 100],
  ['The solve', 192, 2000, 1000],
];
const [LIBRARIES, OPERATIONS, TURNS] = [3, 4e9, 5];
const WASM = 'wasm32-unknown-unknown';

const build = ['build', '--quiet', '--release', '--package', 'products'];
run('cargo', build);
run('cargo', [...build, '--lib', '--target', WASM]);

const browser = await launchChromium();
const page = await browser.newPage();
const engine = await page.evaluateHandle(
  async (text) => {
    const bytes = Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));
    return (await WebAssembly.instantiate(bytes)).instance;
  },
  readFileSync(`target/${WASM}/release/products.wasm`, 'base64'),
);

/** @type {Side} */
const inChromium = (numbers) =>
  engine.evaluate(({ exports }, numbers) => {
    const multiply = /** @type {(...numbers: number[]) => number} */ (exports.multiply);
    const start = performance.now();
    const sum = multiply(...numbers);
    return [(performance.now() - start) / 1000, sum];
  }, numbers);

/** @type {Side} */
const natively = async (numbers) =>
  JSON.parse(run('target/release/time-product', numbers.map(String)));

/**
 * The libraries take turns, and the best time of each counts.
 * @type {(side: Side, m: number, k: number, n: number) => Promise<string[]>}
 */
async function cells(side, m, k, n) {
  const repeats = Math.ceil(OPERATIONS / (2 * m * k * n));
  const [best, sums] = [Array.from({ length: LIBRARIES }, () => Infinity), new Set()];
  for (let turn = 0; turn < TURNS * LIBRARIES; turn++) {
    const library = turn % LIBRARIES;
    const [seconds = NaN, sum] = await side([library, m, k, n, repeats]);
    best[library] = Math.min(best[library] ?? NaN, seconds);
    sums.add(sum);
  }
  if (sums.size > 1) throw new Error('The libraries give different products.');
  const [ours = NaN, ...others] = best;
  const rate = `${count((2 * m * k * n * repeats) / ours / 1e9)} GFLOP/s`;
  return [rate, ...others.map((seconds) => times(seconds / ours))];
}

const rows = [];
for (const [use, m, k, n] of SHAPES) {
  const both = [...(await cells(inChromium, m, k, n)), ...(await cells(natively, m, k, n))];
  rows.push([`${use}, ${[m, k, n].map(count).join(' × ')}`, ...both]);
}
await browser.close();
const others = ['nalgebra’s time', 'faer’s time'];
printTable(['Product', 'Ours in Chromium', ...others, 'Ours natively', ...others], rows);
