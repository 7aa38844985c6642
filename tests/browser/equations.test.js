import { expect, test } from 'vitest';
import { analyzed, caplab, faults, openLab, saved } from './harness.js';

const MODEL = `param kept = 0.5 in 0 .. 0.9
param bend = 0.2 in 0 .. 1
next x = kept*x + u
next y = x + bend*x^2
set steps = 1500`;

const series = (name, ...words) =>
  saved(name, caplab('simulate', 'equations', '--equations', MODEL, ...words));
const editor = (page) => page.getByRole('textbox', { name: 'Equations' });
const swept = (page) => page.waitForSelector('[data-testid=sweep][data-state=done]');

test('a model is typed, moved, swept, opened from its link and compared with a recording', async () => {
  const lab = await openLab({ link: '#system=equations' });
  const { page } = lab;
  await editor(page).fill('next x = kept*x + 2u');
  await page.getByText('Line 1, column 20').first().waitFor();
  await editor(page).fill(MODEL);
  await page.getByRole('slider', { name: 'bend' }).fill('0.8');
  await page.locator('.typeset math').nth(1).waitFor({ state: 'attached' });
  await expect.poll(() => page.url()).toContain('bend=0.8');
  const [ours, theirs] = [await lab.report(), analyzed(series('bent.csv', '--set', 'bend=0.8'))];
  expect(ours.source.simulation.parameters).toMatchObject({ model: MODEL, bend: 0.8 });
  expect(ours.by_degree[1].capacity).toBeCloseTo(theirs.by_degree[1].capacity, 3);
  expect(await faults(page)).toEqual([]);

  await page.getByText('Sweep', { exact: false }).first().click();
  await page.getByRole('combobox', { name: 'Vary' }).selectOption('kept');
  await lab.enter('Values', '0.2,0.4,0.6');
  await page.getByRole('combobox', { name: 'Across' }).selectOption('bend');
  await lab.enter('Its values', '0.1,0.5');
  await swept(page);
  const best = await page.getByTestId('best').textContent();
  expect(best).toMatch(/kept.*bend/);

  const fresh = await openLab({ address: page.url() });
  await swept(fresh.page);
  expect(await editor(fresh.page).inputValue()).toBe(MODEL);
  expect(await fresh.page.getByTestId('best').textContent()).toBe(best);

  await fresh.pick(series('lab.csv', '--set', 'bend=0.8', '--readout-noise', '0.4', '--seed', '9'));
  const measured = await fresh.of('lab.csv');
  expect(measured).toBeLessThan(ours.total - 0.15);
  await fresh.click('Compare with the model');
  const comparison = fresh.page.locator('.comparison');
  await comparison.getByText('under the recording’s input').first().waitFor();
  expect(await fresh.page.getByTestId('comparison').textContent()).toMatch(/cannot be told apart/);
});

test('a heavy model from a link can be stopped, and one past a limit is refused', async () => {
  const link = (model) => `#system=equations&model=${encodeURIComponent(model)}`;
  const heavy =
    'index i, j = 1 .. 100; w[i,j] = normal(0, 0.08); next x[i] = tanh(sum(j, w[i,j]*x[j]) + u); set steps = 200000';
  const lab = await openLab({ link: link(heavy), wait: false });
  await lab.click('Cancel');
  await lab.page
    .getByRole('button', { name: 'Cancel', exact: true })
    .waitFor({ state: 'detached' });
  const { page } = await openLab({ link: link("index i = 1 .. 5000; x[i]' = u"), wait: false });
  await page.getByText('over 2,000 variables').first().waitFor();
});

test('a search refines a sweep, and confirms its winner on a fresh seed', async () => {
  const model = encodeURIComponent(
    'param a = 0 in -1 .. 1; next x = u + (a - 0.3)*u^2 + 0.05*noise',
  );
  const { page, click } = await openLab({
    link: `#system=equations&model=${model}&analysis.task=delay:1&vary=a&values=-1:1:0.5`,
  });
  await swept(page);
  await click('Search for the best');
  await page.getByTestId('search').getByText('fresh seed').waitFor();
  expect(await page.getByTestId('best').textContent()).toMatch(/at a 0\.(2[5-9]|3)/);
});
