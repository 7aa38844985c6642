// What a newcomer meets: the first screen, the examples, the help, the keyboard and a phone.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyzed, faults, openLab, saved, simulated } from './harness.js';

const SMALL = '#system=esn&nodes=4&steps=600&activation=linear';
const click = (page, name) => page.getByRole('button', { name, exact: true }).click();
const isFocused = (locator) => locator.evaluate((element) => element === document.activeElement);

async function isOnScreen(locator) {
  const { y, height } = await locator.boundingBox();
  return y >= 0 && y + height <= locator.page().viewportSize().height;
}

test('the first screen holds the result, its warnings and the controls, also for 100 columns', async () => {
  const lab = await openLab({
    link: '#system=esn&steps=500&analysis.search=1:10',
    viewport: { width: 1280, height: 800 },
  });
  const { page } = lab;
  const result = [
    page.getByTestId('total'),
    page.locator('.findings'),
    page.locator('.plot.total'),
  ];
  for (const part of [
    ...result,
    page.locator('.at-work'),
    page.getByRole('textbox', { name: 'Seed' }),
  ])
    expect(await isOnScreen(part), String(part)).toBe(true);

  await click(page, 'Your data');
  await lab.enter('Search', '1:2');
  await lab.pick(simulated('wide.csv', 'esn --nodes 99 --steps 600'));
  const all = page.getByRole('button', { name: 'All 100 columns' });
  await all.waitFor();
  await lab.done();
  await page.evaluate(() =>
    [document.querySelector('.controls'), window].map((it) => it.scrollTo(0, 0)),
  );
  for (const part of [...result, all]) expect(await isOnScreen(part), String(part)).toBe(true);

  await page.getByRole('button', { name: 'Ignore all' }).focus();
  for (const key of ['Tab', 'ArrowDown', 'ArrowRight', 'Enter', 'Tab'])
    await page.keyboard.press(key);
  expect(await isFocused(all)).toBe(true);
  await page.keyboard.press('Enter');
  expect(await isOnScreen(lab.role('x20', 'state'))).toBe(true);
  await page.getByLabel('Find columns').fill('x9');
  await click(page, 'Ignore these');
  expect(await faults(page)).toEqual([]);
  await click(page, 'Close');
  const names = Array.from({ length: 99 }, (_, at) => `x${at + 1}`);
  expect((await lab.report()).states).toEqual(names.filter((name) => !/^x(1$|9)/.test(name)));
});

test('the keyboard keeps its place, a pin outlasts a reload, and a paste leaves a lesson open', async () => {
  const lab = await openLab({ link: SMALL });
  const { page } = lab;
  await lab.enter('Nodes, exact value', '05');
  await lab.done();
  const box = page.getByRole('textbox', { name: 'Nodes, exact value' });
  expect([await box.inputValue(), await isFocused(box)]).toEqual(['5', true]);

  await page.getByRole('button', { name: 'Pin to compare' }).press('Enter');
  expect(await isFocused(page.getByRole('button', { name: 'Unpin' }))).toBe(true);

  const menu = page.locator('.plot.total .menu');
  await menu.locator('summary').press('Enter');
  await menu.getByRole('button').last().press('Tab');
  expect(await menu.getAttribute('open')).toBe(null);
  const stop = page.getByRole('tab', { selected: true });
  for (let presses = 0; presses < 60 && !(await isFocused(stop)); presses++)
    await page.keyboard.press('Tab');
  for (const key of ['ArrowRight', 'Enter']) await page.keyboard.press(key);
  await page.getByRole('heading', { name: 'Singular values' }).waitFor();

  await expect.poll(() => page.url()).toContain('nodes=5');
  await page.reload();
  await lab.done();
  await page.getByText('This result is pinned').waitFor();
  expect(await page.getByTestId('comparison').count()).toBe(0);

  await page.evaluate(() => (location.hash = '#learn=dynamics'));
  await page.locator('main.learn canvas').first().waitFor();
  const isTaken = await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', 'a note\nof two lines');
    const paste = new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true });
    return !document.body.dispatchEvent(paste);
  });
  expect([isTaken, new URL(page.url()).hash]).toEqual([false, '#learn=dynamics']);
});

test('on a phone a warning is beside the number, and an error leaves the slider where it is', async () => {
  // As in Safari, which does not anchor the scrolling by itself.
  const prepare = () =>
    addEventListener('DOMContentLoaded', () => (document.body.style.overflowAnchor = 'none'));
  const lab = await openLab({
    link: '#system=esn&steps=900&activation=linear&law=pareto&analysis.search=1:10&analysis.family=hermite',
    viewport: { width: 390, height: 700 },
    prepare,
  });
  const { page } = lab;
  const [total, warning] = await Promise.all(
    ['.verdict .total', '.findings li'].map((part) => page.locator(part).first().boundingBox()),
  );
  expect(Math.abs(warning.y - (total.y + total.height))).toBeLessThan(40);

  const slider = page.getByRole('slider', { name: 'Spectral radius' });
  await slider.evaluate((element) => element.scrollIntoView({ block: 'center' }));
  const { x, y, width, height } = await slider.boundingBox();
  await page.mouse.move(x + width - 2, y + height / 2);
  await page.mouse.down();
  await page.getByRole('alert').getByText('diverged').waitFor();
  expect(await isOnScreen(page.getByRole('button', { name: 'diverged' }))).toBe(true);
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  expect(Math.abs((await slider.boundingBox()).y - y)).toBeLessThan(1.5);
});

test('the examples go the way of dropped files, and the page says what became of them', async () => {
  const lab = await openLab({ link: SMALL });
  const { page } = lab;
  const said = (words) => page.getByTestId('several').getByText(words).waitFor();
  await click(page, 'Your data');
  await lab.enter('Search', '1:10,2:3');
  await click(page, 'Noisy device');
  await said('The 2 files were read as one recording, with 2 repeats of the same input.');
  await page.getByTestId('range').waitFor();

  await click(page, 'Oscilloscope trace');
  await said('a trace cut into 16 nodes');
  await page.getByRole('heading', { name: 'Folded trace' }).waitFor();
  const { alignment } = await lab.report();
  expect(alignment.period).toBeCloseTo(16 * 6.3, 2);
  expect(Math.abs(alignment.offset - 500)).toBeLessThan(2);

  await click(page, 'Parameter scan');
  await page.getByText('12 points from 12 recordings, by gain and radius.').waitFor();
  await page.waitForSelector('[data-testid=sweep][data-state=done]');
  expect(await page.getByTestId('sweep').textContent()).not.toContain('no result');
});

test('the guide saves a drive that suits the analysis, and the glossary is the manual’s', async () => {
  const lab = await openLab({ link: SMALL });
  const { page } = lab;
  const dialog = page.getByRole('dialog');
  const open = (name) =>
    page
      .getByText('Help', { exact: true })
      .click()
      .then(() => click(page, name));
  const save = () => click(page, 'Save the drive (CSV)');
  const drive = async () => (await lab.saving(save)).trim().split('\n').slice(1).map(Number);
  await open('Plan an experiment');
  await dialog.getByLabel('Lowest value').fill('2');
  await save();
  await dialog.getByRole('alert').getByText('lowest below the highest').waitFor();
  expect(await faults(page)).toEqual([]);
  await dialog.getByLabel('Highest value').fill('3,5');
  const values = await drive();
  expect(values).toHaveLength(5000);
  expect([Math.min(...values), Math.max(...values)]).toEqual(
    [2, 3.5].map((end) => expect.closeTo(end, 2)),
  );
  const rows = values.map((value, at) => `${value},${values.at(at - 2)}`);
  const { total, warnings } = analyzed(saved('delayed.csv', `input,x\n${rows.join('\n')}`));
  expect([total, warnings]).toEqual([expect.closeTo(1, 2), []]);
  await click(page, 'Only these two');
  expect(new Set(await drive())).toEqual(new Set([2, 3.5]));
  await click(page, 'Close');

  await click(page, 'Resolved as terms');
  await dialog.locator('h4:focus', { hasText: 'Resolved total' }).waitFor();
  await click(page, 'Close');
  await open('Glossary');
  const terms = readFileSync('docs/glossary.md', 'utf8').match(/(?<=^## ).*/gm);
  await expect.poll(() => dialog.locator('h4').allTextContents()).toEqual(terms);
  const link = dialog.locator('a[href^="#"]').first();
  await link.click();
  expect(await dialog.locator('h4:focus').getAttribute('id')).toBe(
    `term-${(await link.getAttribute('href')).slice(1)}`,
  );
  expect(page.url()).toContain('#system=esn');
});
