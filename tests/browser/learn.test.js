import { describe, expect, test } from 'vitest';
import { illegible, painted, watchCanvases } from './canvas.js';
import { atSeededValues, CAPTIONS, quotesItsCharts } from './captions.js';
import { inked, openLab } from './harness.js';
import { caption, choose, figureDone, openLesson, set } from './lesson.js';

/** Words that each part of a lesson's figure has to arrive at. They come from the mathematics. */
const EXPECTED = {
  reservoir: [/The budget is 12\./],
  memory: [/All delays together give (9\.9\d|10\.00)/],
  budget: [/The budget is 16\./],
  edge: [/a small difference halves/],
  signal: [/Of a budget of 16, noise takes [1-9]/],
  own: [/The budget is 4\./],
  capacity: [/capacity of (7\.9\d|8\.00) out of a possible 8/, /whose square is 0\.\d+/, /no even/],
  inputs: [/Laguerre polynomials/],
  narma: [/All 100 seeds last for 20,000 steps up to σ = 0\.45/],
  dynamics: [
    /it lasts/,
    /0\.1615 multiplies a small push by 0\.758, and the one at 1\.2385 .* 1\.217/,
    /w₁ = 0\.30, w₂ = 7\.33/,
    /\d+% of these starts/,
    /between −5\.145 and 1\.239/,
    /y spans 0\.1[789] to 0\.[5-7]/,
    /between −0\.27\d and −0\.1[56]\d/,
  ],
  formula: [/NRMSE is 0\.1[12]\d/, /formula alone/],
  task: [/trained output/],
  cycle: [/measured twice/, /readouts at work/, /virtual node ranges from (0\.[6-9]|1\.)/],
  culture: [/This culture is synthetic/, /by stimulus and interval/],
  chance: [/200 shuffles average 0\.01[56], against r\/T = 0\.01[56]/, /both estimators/],
  noise: [/Noise limits this system/, /Noise limits this system/, /foreseen from two runs/],
};

test('the opening page links to every lesson, and loads none of them yet', async () => {
  const { page } = await openLab();
  const links = await page.getByTestId('lesson').evaluateAll((all) => all.map((a) => a.hash));
  expect(links).toEqual(Object.keys(EXPECTED).map((name) => `#learn=${name}`));
  const loaded = () =>
    page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map((entry) => entry.name)
        .join(),
    );
  expect(await loaded()).not.toMatch(/KaTeX|capacity-/);
  await page.getByText('Learn', { exact: true }).click();
  await page.getByTestId('lesson').nth(6).click();
  await figureDone(page);
  expect(await loaded()).toMatch(/KaTeX/);
});

describe.each(Object.entries(EXPECTED))('the lesson %s', (name, expected) => {
  test('draws every part of its figure, says what it shows, and opens in the workbench', async () => {
    const page = await openLesson(name, {
      viewport: { width: 390, height: 844 },
      colorScheme: 'dark',
      prepare: watchCanvases,
    });
    const isFirstStep = Object.keys(EXPECTED).indexOf(name) < 6;
    expect((await page.locator('.formula math').count()) === 0).toBe(isFirstStep);
    const views = page.getByRole('group', { name: 'Part of the figure' }).getByRole('button');
    expect((await views.count()) || 1).toBe(expected.length);
    for (const [index, words] of expected.entries()) {
      if (index > 0) await views.nth(index).click();
      const figure = page.getByRole('region', { name: 'Live figure' });
      await expect.poll(() => figure.textContent()).toMatch(words);
      await figureDone(page);
      expect(await page.locator('.blank').count()).toBe(0);
      await expect.poll(async () => Math.min(...(await inked(page)))).toBeGreaterThan(0.005);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
      const texts = await painted(page);
      expect(illegible(texts)).toEqual([]);
      await CAPTIONS[name]?.[index]?.(page, texts);
    }
    await page.getByRole('link', { name: 'Open this set-up in the workbench' }).click();
    await page.waitForSelector('[data-testid=total][data-state=done]');
    expect(await page.getByRole('alert').count()).toBe(0);
  });
});

test('dragging a slider back and forth leaves no stale work behind', async () => {
  const page = await openLesson('chance');
  await page.getByRole('button', { name: 'As the record grows' }).click();
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    window.started = [];
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.kind === 'run')
        window.started.push(message.job.source?.simulation.parameters.nodes);
      post.call(this, message, ...rest);
    };
  });
  const slider = page.getByRole('slider', { name: 'Nodes' });
  for (let move = 0; move < 40; move++) await slider.fill(String(40 + Math.abs((move % 20) - 10)));
  await slider.fill('5');
  await figureDone(page);
  // Once the last value's first run has started, nothing else does, and each of its runs starts once.
  const started = await page.evaluate(() => window.started);
  expect(started.slice(started.indexOf(5))).toEqual(Array(12).fill(5));
  expect(started.length).toBeLessThan((40 * 12) / 2);
});

test('the full size and the controls change what is computed', async () => {
  const page = await openLesson('dynamics');
  await set(page, 'Starting value ψ', 1.3);
  await page.getByText(/from 0 to σ it takes off after step \d+/).waitFor();
  await page.getByRole('button', { name: 'Basins' }).click();
  await page.getByText('last for 300 steps').waitFor();
  await page.getByLabel('Full size').check();
  await page.getByText('last for 1,000 steps').waitFor();
});

test('a lesson keeps its controls, and the link to the next one hands on the focus', async () => {
  const page = await openLesson('dynamics');
  await choose(page, 'Fixed points');
  await set(page, 'Steady input u', 0.35);
  await expect.poll(() => caption(page)).toContain('no fixed point');
  const words = await caption(page);
  const isOnHeading = (lesson) =>
    page.getByRole('heading', { name: lesson }).and(page.locator(':focus')).waitFor();
  for (const goBack of [() => page.goBack(), () => page.getByText('← Back').press('Enter')]) {
    await page.getByRole('link', { name: 'NARMA10 on paper →' }).press('Enter');
    await isOnHeading('Lesson 5');
    await goBack();
    await isOnHeading('Lesson 4');
    await expect.poll(() => caption(page)).toBe(words);
    expect(await page.getByRole('slider').inputValue()).toBe('0.35');
  }
});

test.each(Object.keys(EXPECTED).slice(6))(
  'the captions of %s follow its charts at seeded values',
  async (name) => {
    const page = await openLesson(name);
    const views = page.getByRole('group', { name: 'Part of the figure' }).getByRole('button');
    for (const [index] of EXPECTED[name].entries()) {
      if (index > 0) await views.nth(index).click();
      await figureDone(page);
      await atSeededValues(page, quotesItsCharts(page), 1);
    }
  },
);
