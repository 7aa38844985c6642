// For each lesson and each part of its figure: its words must agree with its charts and with the
// mathematics, also at the ends of its controls.
import fc from 'fast-check';
import { expect } from 'vitest';
import { painted } from './canvas.js';
import { box, caption, choose, figureDone, numbers, set, table } from './lesson.js';

const SEED = Number(process.env.SEED ?? 30);

const drawn = (low, high) =>
  fc
    .sample(fc.integer({ min: Math.round(100 * low), max: Math.round(100 * high) }), {
      seed: SEED,
      numRuns: 3,
      unbiased: true,
    })
    .map((whole) => whole / 100);

const SYMMETRIC = 'from −σ to σ';

/** NARMA10 without input, from a constant history, until it diverges. */
function unforced(start, steps) {
  const y = Array(10).fill(start);
  while (y.length < 9 + steps && Math.abs(y[0]) <= 1e10)
    y.unshift(0.3 * y[0] + 0.05 * y[0] * y.slice(0, 10).reduce((a, b) => a + b) + 0.1);
  return y.reverse().slice(9);
}

/** The first number of each bar in a sweep's table. */
const totals = (rows) => [
  ...new Map(rows.map((row) => [row.split('|')[0], numbers(row, /\|\w+ ([\d.]+)/)[0]])).values(),
];

async function nodes(page) {
  // The second time, the value in force does not change.
  for (const typed of [50, 70]) {
    await set(page, 'Nodes', typed);
    expect(await box(page, 'Nodes').inputValue()).toBe('20');
  }
  expect(await caption(page)).toContain('These 20 states');
  await set(page, 'Nodes', 3);
}

async function laws(page) {
  const [bars, words] = [totals(await table(page)), await caption(page)];
  expect(bars.length).toBe(12);
  const ends = [Math.min(...bars), Math.max(...bars)];
  expect(numbers(words, /reach ([\d.]+) to (\d\.\d+)/)).toEqual(ends);
  expect(ends[0]).toBeGreaterThan(0.95);
  expect(words).toContain('stops short of 1, the rest lies in terms beyond this search');
}

async function delays(page, texts) {
  const inBars = (all) =>
    all.filter(({ chart }) => chart.includes('terms')).map(({ text }) => text);
  expect(inBars(texts)).toEqual(expect.arrayContaining(['2', '10']));
  await page.getByRole('button', { name: SYMMETRIC }).click();
  await expect
    .poll(async () => inBars(await painted(page)))
    .toEqual(expect.arrayContaining(['1×10', '2×11']));
}

async function series(page) {
  await set(page, 'Input range σ', 0);
  for (const start of [-6, -5.2, -5, 1.23, 1.25, 1.5, ...drawn(-6, 1.5)]) {
    await set(page, 'Starting value ψ', start);
    const [truth, rows] = [unforced(start, 120), await table(page)];
    const lasts = truth.length === 120;
    expect(await caption(page)).toContain(
      lasts ? 'σ it lasts' : `σ it takes off after step ${rows.length - 1}, and diverges.`,
    );
    if (lasts) expect(rows.length).toBe(120);
    for (const step of [1, rows.length - 1])
      expect(numbers(rows[step], /σ: ([-\d.]+)/)[0] / truth[step]).toBeCloseTo(1, 2);
  }
  await set(page, 'Input range σ', 0.2);
}

async function nullclines(page) {
  for (const oldest of [-0.5, 0.04, 0.06, 1.3, ...drawn(0.15, 1.3)]) {
    await set(page, 'Oldest value', oldest);
    // The Jacobian at the crossing has the determinant k and the trace 1 + k + 0.05·oldest.
    const k = 1 - 0.1 / oldest;
    const middle = (1 + k + 0.05 * oldest) / 2;
    const sizes = [-1, 1].map((sign) =>
      middle ** 2 < k ? Math.sqrt(k) : Math.abs(middle + sign * Math.sqrt(middle ** 2 - k)),
    );
    const words = await caption(page);
    expect(words).toContain(Math.min(...sizes) < 1 ? 'is a saddle' : 'repels in every direction');
    expect(words.includes('outside the chart')).toBe(Math.abs(14 - 2 / oldest) > 30);
  }
}

async function basins(page) {
  await set(page, 'Input range σ', 0.8);
  expect((await table(page)).filter((row) => !row.endsWith('No start lasts'))).toEqual([]);
  expect(await caption(page)).toContain('None of these starts lasts');
  await set(page, 'Input range σ', 0.2);
}

async function divergence(page) {
  const lasting = (await table(page)).filter((row) => row.includes('starts last'));
  const [low, high] = numbers(lasting[0], /from (\S+) to (\S+)/);
  // The rows of the map are 0.1 apart.
  const fates = [low - 0.1, low, high, high + 0.1].map((start) => unforced(start, 500).length);
  expect(fates.map((steps) => steps === 500)).toEqual([false, true, true, false]);
  const [widest] = numbers(await caption(page), /about σ = (\d\.\d+)/);
  expect(Math.abs(numbers(lasting.at(-1), /= ([\d.]+)/)[0] - widest)).toBeLessThan(0.006);
}

async function exponents(page) {
  const splitting = async () =>
    (await table(page))
      .map((row) => numbers(row, /σ = ([\d.]+)\|QR: \[\S+, (\S+), (\S+)\]\|/))
      .filter(([, second, third]) => second - third > 0.005)
      .map(([sigma]) => sigma);
  expect(await splitting()).toEqual([]);
  expect(await caption(page)).toContain('λ₂ and λ₃ coincide, as');
  await choose(page, SYMMETRIC);
  const [last] = numbers(await caption(page), /coincide up to σ = ([\d.]+), and then split/);
  const [first] = await splitting();
  expect([first > last, first < last + 0.1]).toEqual([true, true]);
}

async function product(page) {
  const [held] = numbers(
    await caption(page),
    /P₁\(ζₜ₋₁\)·P₁\(ζₜ₋₁₀\) is \d+% of the task\. The states hold up to ([\d.]+) of it, at ρ = 1\.2/,
  );
  expect(held).toBeCloseTo(0.309, 1);
  // A linear network holds no product at all.
  await choose(page, 'linear');
  expect(await caption(page)).toContain('At no ρ do the states hold even 0.01 of it');
  expect(await caption(page)).not.toContain('gained degree 2');
}

async function radius(page) {
  for (const [sigma, fills] of [
    [3, false],
    [0.05, true],
  ]) {
    await set(page, 'Input strength σ', sigma);
    const [bars, words] = [totals((await table(page, 1)).sort()), await caption(page)];
    expect(numbers(words, /IPC is ([\d.]+) and TIPC ([\d.]+),/)).toEqual(bars);
    expect([bars[1] > 1.9, !words.includes('falls short')]).toEqual([fills, fills]);
  }
}

async function periods(page) {
  expect(await caption(page)).toContain('only with a period of 5 or 10.');
}

async function gain(page) {
  for (const depth of [0, 1]) {
    await set(page, 'Gain change d', depth);
    const copies = (await table(page, 0)).filter((row) => row.includes('P₁(ζₜ₋₁)'));
    expect(copies.length).toBe(1 + depth);
  }
  const [share] = numbers(await caption(page), /(\d+)% of it time-varying/);
  expect(Math.abs(share - 100 / 3)).toBeLessThan(3);
}

async function lengths(page) {
  const [rows, words] = [await table(page), await caption(page)];
  const [fit, paper] = ['fit', 'paper'].map((name) =>
    totals(rows.filter((row) => row.includes(`, ${name}|`))),
  );
  const [least, most] = numbers(words, /stays (\S+) to (\S+) below the rank at every length: that/);
  expect(least).toBeCloseTo(30 - Math.max(...fit), 2);
  expect(most).toBeCloseTo(30 - Math.min(...fit), 2);
  expect(Math.min(...paper)).toBeGreaterThan(30);
  expect(words).toContain('exceeds the rank at every length');
}

/** Runs `check` at seeded positions of the figure's sliders, of which it gets the values by name. */
export async function atSeededValues(page, check, turns = 2) {
  for (const shares of fc.sample(fc.array(fc.nat(1000), { minLength: 8 }), {
    seed: SEED,
    numRuns: turns,
    unbiased: true,
  })) {
    const values = {};
    for (const slider of await page.locator('.knobs input[type=range]').all()) {
      const [name, value] = await slider.evaluate((input, share) => {
        input.valueAsNumber = Number(input.min) + (share / 1000) * (input.max - input.min);
        input.dispatchEvent(new Event('input', { bubbles: true }));
        return [input.ariaLabel ?? input.labels[0].textContent, input.valueAsNumber];
      }, shares.pop());
      values[name] = value;
    }
    await figureDone(page);
    await check(values, await caption(page));
  }
}

const amount = (rows, name) =>
  Number(rows.find((row) => row.startsWith(name))?.match(/\|\D*(\d+\.\d+)/)[1] ?? 0);

const spending = (page) =>
  atSeededValues(page, async (_, words) => {
    const [rank, memory, products] = numbers(
      words,
      /budget is (\d+)\. Memory takes ([\d.]+),.* take (\d+\.\d+)/,
    );
    expect(Math.abs(memory - amount(await table(page), 'Degree 1'))).toBeLessThan(0.011);
    expect(memory + products).toBeLessThan(rank + 0.02);
  });

const recalling = (page) =>
  atSeededValues(page, async ({ Delay, Nodes }, words) => {
    const [delay, height, sum] = numbers(
      words,
      /delay of (\d+) the capacity is ([\d.]+)\. .* give (\d+\.\d+)/,
    );
    const row = (await table(page)).find((row) => RegExp(`^\\D*${Delay}\\|`).test(row));
    expect([delay, sum <= Nodes]).toEqual([Delay, true]);
    expect(Math.abs(height - Number(row?.match(/\|\D*(\d+\.\d+)/)?.[1] ?? 0))).toBeLessThan(0.011);
  });

const edge = (page) =>
  atSeededValues(page, async (_, words) => {
    const [radius, exponent] = numbers(words, /ρ = ([\d.]+) the exponent is (\S+):/);
    expect(await table(page)).toContain(`ρ = ${radius}|Exponent ${exponent.toFixed(3)}`);
    if (Math.abs(exponent) > 0.01) expect(words).toContain(exponent < 0 ? 'halves' : 'doubles');
  });

const noise = (page) =>
  atSeededValues(page, async (_, words) => {
    const [rank, lost, kept] = numbers(
      words,
      /of (\d+), noise takes ([\d.]+) .* decides (\d+\.\d+)/,
    );
    expect(Math.abs(lost - amount(await table(page), 'Noise'))).toBeLessThan(0.011);
    expect(lost + kept).toBeCloseTo(rank, 0);
  });

export const CAPTIONS = {
  reservoir: [spending],
  memory: [recalling],
  budget: [spending],
  edge: [edge],
  signal: [noise],
  own: [spending],
  capacity: [nodes],
  inputs: [laws],
  narma: [delays],
  dynamics: [series, undefined, nullclines, basins, divergence, undefined, exponents],
  task: [product],
  cycle: [radius, undefined, periods],
  culture: [gain],
  chance: [undefined, lengths],
};

/** Figures that follow from a chart, or add to it, and so stand in no table. */
const DERIVED =
  /(Its capacity is|coefficient|point at|one at|push by|w₂ =|lie between|NRMSE is|hold up to|delays, with|about|fit stays) -?[\d.]+( (and|to) [\d.]+)?/g;

/** Each other figure in a caption is in its charts' tables, or among the controls. */
export const quotesItsCharts = (page) => async (values, words) => {
  const rows = [];
  for (let chart = 0; chart < (await page.locator('.panels .plot').count()); chart++)
    rows.push(...(await table(page, chart)));
  const all = (text) => text.match(/\d+\.\d+/g) ?? [];
  const known = [...all(rows.join(' ')), ...Object.values(values)].map((value) => Math.abs(value));
  const isKnown = (text) =>
    known.some((value) => Math.abs(value - text) <= 1.01 * 10 ** -text.split('.')[1].length);
  expect(words).not.toMatch(/NaN|undefined|Infinity/);
  expect(
    all(words.replace(DERIVED, '')).filter((text) => !isKnown(text)),
    words,
  ).toEqual([]);
};
