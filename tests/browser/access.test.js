import { expect, test } from 'vitest';
import { illegible, painted, watchCanvases } from './canvas.js';
import { faults, openLab, QUESTIONS, simulated } from './harness.js';

const BUSY =
  '#system=limit-cycle&steps=2000&vary=sigma&values=1,2&analysis.search=1:6&analysis.temporal=true&analysis.task=delay:1';

test.each([
  ['light', 1400],
  ['dark', 390],
])(
  'the %s theme passes axe %d pixels wide, and its charts can be read',
  async (colorScheme, width) => {
    const lab = await openLab({
      link: '#system=esn&nodes=4&gain=1&bias=0.8&steps=2000&analysis.search=1:8,2:4,3:3',
      colorScheme,
      viewport: { width, height: 900 },
      prepare: watchCanvases,
    });
    const { page } = lab;
    const onSecondDegree = (await lab.report()).by_degree[1].whole.capacity.toFixed(2);
    const texts = [];
    const gathered = async () => (texts.push(...(await painted(page))), texts);
    await expect
      .poll(async () => (await gathered()).map(({ text }) => text))
      .toContain(onSecondDegree);

    await page.evaluate((link) => (location.hash = link), BUSY);
    await page.locator('.source', { hasText: 'Limit cycle' }).waitFor();
    await lab.done();
    await page.getByRole('button', { name: 'Pin to compare' }).click();
    await page.waitForSelector('[data-testid=sweep][data-state=done]');
    await page.waitForSelector('[data-testid=scores][data-state=done]');
    for (const question of QUESTIONS) {
      await lab.ask(question);
      expect(await faults(page)).toEqual([]);
    }

    await lab.pick(simulated('held.csv', 'limit-cycle --hold 3 --steps 3000'));
    await page.getByText('held.csv ·').waitFor();
    await lab.done();
    await lab.drop('titled.txt', `drive voltage node\n${'1 2\n3 4\n'.repeat(50)}`);
    await page.locator('[data-asked=true]').getByText('Header line').scrollIntoViewIfNeeded();
    await page.getByText('Learn', { exact: true }).click();
    expect(await faults(page)).toEqual([]);

    await page.getByTestId('lesson').first().click();
    await page.waitForSelector('[data-testid=figure][data-state=done]');
    expect(await faults(page)).toEqual([]);
    const corner = await page
      .locator('.plot canvas')
      .first()
      .evaluate((canvas) => {
        const [red, green, blue] = canvas
          .getContext('2d')
          .getImageData(0, canvas.height - 1, 1, 1).data;
        return `rgb(${red}, ${green}, ${blue})`;
      });
    expect(
      await page.locator('.live').evaluate((card) => getComputedStyle(card).backgroundColor),
    ).toBe(corner);
    expect(corner === 'rgb(255, 255, 255)').toBe(colorScheme === 'light');
    // The canvases without a name are axe's own.
    expect(illegible(await gathered()).filter(({ chart }) => chart)).toEqual([]);
  },
);

test('the keyboard moves a slider and reads the table behind every chart', async () => {
  const lab = await openLab({ link: BUSY, reducedMotion: 'reduce' });
  const { page } = lab;
  await lab.ask('compute');
  await page.getByRole('tabpanel').getByRole('button', { name: 'Play' }).waitFor();
  await page.getByRole('link', { name: 'Workbench' }).focus();
  const focused = () =>
    page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.type ?? '');
  await page.waitForSelector('[data-testid=sweep][data-state=done]');
  const charts = await page.locator('.plot canvas').count();
  let [tables, slid] = [0, false];
  for (let presses = 0; tables < charts && presses < 300; presses++) {
    await page.keyboard.press('Tab');
    const name = await focused();
    if (name === 'range' && !slid) {
      await page.keyboard.press('ArrowRight');
      expect((await lab.report()).source.simulation.parameters.period).toBe(30.1);
      await page.getByRole('slider').first().focus();
      slid = true;
    } else if (name.startsWith('Save or read')) {
      for (const key of ['Enter', ...Array(5).fill('Tab'), 'Enter']) await page.keyboard.press(key);
      const shown = page.getByRole('dialog').or(page.getByRole('status').getByText(/^No /));
      expect(await shown.first().textContent(), name).toMatch(/\d|^No /);
      await page.keyboard.press('Escape');
      await expect.poll(focused).toBe(name);
      tables++;
    }
  }
  expect([slid, tables]).toEqual([true, charts]);
});
