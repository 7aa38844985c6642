// The manual's worked example, step by step. This file runs in Chromium and in Firefox.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openLab, scratch } from './harness.js';
import { readPage, shell } from './markdown.js';

const example = readPage('docs/example.md');
const labels = example.all('em').flatMap(({ text }) => text.split(' → '));

/** A label that the example tells the reader to use. */
function told(label) {
  expect(labels).toContain(label);
  return label;
}

/** The example gives its figures to one decimal, after these words. */
function expectStated(words, found) {
  const stated = parseFloat(example.text.split(`${words} about `)[1]);
  expect(Math.abs(found - stated), `${words} ${found}`).toBeLessThan(0.1);
}

const texts = (svg) => [...svg.matchAll(/<text.*?>(.*?)</gs)].map((match) => match[1].trim());

test('the worked example leads from a recording to a figure, as its commands do', async () => {
  example.commands.forEach(shell);
  const lab = await openLab({ link: '#system=esn&nodes=2&steps=500' });
  const { page } = lab;
  const press = (label) => page.getByRole('button', { name: told(label) }).click();
  const ask = (label) => page.getByRole('tab', { name: told(label) }).click();
  const card = (title) =>
    page.locator('.card', { has: page.getByRole('heading', { name: told(title), exact: true }) });
  const add = async (title) => {
    await card(title).locator('.menu.icon summary').click();
    await card(title).getByText(told('Add to the figure')).click();
  };

  await press('Your data');
  await press('Noisy device');
  await page.getByText('2 repeats of the same input').waitFor();
  await lab.done();
  expect(await lab.role('input', 'input').getAttribute('aria-pressed')).toBe('true');

  expect(await page.getByTestId('total').textContent()).toMatch(/ of 12$/);
  expectStated('capacity) of', parseFloat(await page.getByTestId('headline').textContent()));
  expect(await page.locator('[data-code]').count()).toBe(0);

  await ask('What does it compute?');
  await card('By degree').waitFor();
  for (const term of ['P₁(ζₜ₋₂)', 'P₂(ζₜ₋₁)'])
    await page.getByRole('table').getByRole('button', { name: term, exact: true }).waitFor();
  await add('Memory function');

  await ask('What limits it?');
  expectStated('total) is', await lab.total());
  await add('What averaging would buy');

  await ask('How does it score?');
  await page.locator('[data-testid=scores][data-state=done]').waitFor();
  const narma = page.getByRole('row', { name: /narma10/ });
  expect(await narma.textContent()).toMatch(/the filter/);
  await ask('Can I trust this?');
  await card('Should I measure for longer?').getByText('Only for precision').waitFor();

  await press('Figure');
  await press('Two columns');
  const figure = await lab.saving(() => press('Save SVG'));
  expect(figure).toContain('width="178mm"');
  for (const path of [scratch('figure.svg'), 'docs/example.svg'])
    expect(texts(figure)).toEqual(texts(readFileSync(path, 'utf8')));
  expect(await lab.saving(() => press('Save PDF'), 'latin1')).toMatch(/^%PDF-/);
  await page.getByRole('button', { name: 'Close' }).click();

  await page.evaluate(() => {
    navigator.clipboard.writeText = async (text) => void (globalThis.copied = text);
  });
  await page.getByText(told('More'), { exact: true }).click();
  await press('Copy methods paragraph');
  expect(await page.evaluate(() => globalThis.copied)).toMatch(/^We measured.*noise ceiling/s);

  const report = JSON.parse(await lab.saving(() => press('Save report')));
  const recall = (delay) =>
    report.terms.find(
      ({ factors: [first, other] }) => !other && first.degree === 1 && first.delay === delay,
    ).capacity;
  expect(Math.min(...[1, 2, 3, 4].map(recall))).toBeGreaterThan(0.9);
  expect(recall(9)).toBeLessThan(0.05);
  expectStated('adds up to', report.by_degree[0].capacity);
  expectStated('would reach', report.ceiling.averaging.find(({ repeats }) => repeats === 4).total);

  // The commands' files, dropped as a reader's own would be, give the same result.
  await lab.pick(['run1.csv', 'run2.csv'].map(scratch));
  await page.locator('.source', { hasText: /^run1\.csv/ }).waitFor();
  await lab.done();
  const { total } = JSON.parse(readFileSync(scratch('results/report.json'), 'utf8'));
  for (const found of [report.total, await lab.total()]) expect(found).toBeCloseTo(total, 1);
});
