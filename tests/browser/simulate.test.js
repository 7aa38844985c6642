import { expect, test } from 'vitest';
import { analyzed, expectAlike, fromOneRun, openLab, QUESTIONS, simulated } from './harness.js';

test('the page opens on a finished example, with every chart drawn sharply', async () => {
  const { page, total, ask } = await openLab({ deviceScaleFactor: 2 });
  expect(await total()).toBeGreaterThan(29.5);
  expect(await page.locator('input[type=file]').count()).toBe(1);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);

  const inspect = (canvases) =>
    canvases.map((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const inked = data.filter(
        (value, index) => index % 4 === 0 && value > 0 && value < 250,
      ).length;
      return (
        inked > 0.01 * canvas.width * canvas.height &&
        Math.round(canvas.width / canvas.clientWidth) === 2
      );
    });
  // The headline's bar, and only the charts of the question that is open.
  for (const [question, charts] of Object.entries({ compute: 5, limits: 3, trust: 5 })) {
    await ask(question);
    await expect
      .poll(() => page.locator('.plot canvas').evaluateAll(inspect))
      .toEqual(Array(1 + charts).fill(true));
  }
});

test('a simulation gives the same report as the command', async () => {
  const lab = await openLab();
  await lab.page.getByLabel('System', { exact: true }).selectOption({ label: 'NARMA10 model' });
  await lab.page.getByLabel('Symmetric input').check();
  await lab.enter('Search', '1:15,2:15');
  const report = await lab.report();
  const expected = analyzed(simulated('narma.csv', 'narma10 --symmetric'), '--search', '1:15,2:15');
  expect(report.source.simulation).toMatchObject({ system: 'narma10', seed: 1 });
  expectAlike(fromOneRun(report), fromOneRun(expected));
  expect(report.whole).toMatchObject({ basis: 'reruns', total: expect.closeTo(1, 3) });
});

test('the breakdown follows a dragged slider and ends on its last value', async () => {
  const lab = await openLab();
  const slider = lab.page.getByRole('slider', { name: 'Nodes' });
  for (let nodes = 29; nodes >= 5; nodes--) await slider.fill(String(nodes));
  expect((await lab.report()).rank).toBe(5);
});

test('the resolved total and its interval show before the whole capacity is ready', async () => {
  const lab = await openLab();
  await lab.page.locator('.headline').evaluate((total) => {
    globalThis.seen = [];
    const [state, number] = ['[data-state]', '.total'].map((part) => total.querySelector(part));
    const note = () => globalThis.seen.push([state.dataset.state, number.textContent]);
    const all = { subtree: true, attributes: true, characterData: true, childList: true };
    new MutationObserver(note).observe(total, all);
  });
  await lab.page.getByRole('slider', { name: 'Nodes' }).fill('20');
  const { terms, convergence } = await lab.report();
  const seen = await lab.page.evaluate(() => globalThis.seen);
  expect(seen.at(-1)).toEqual(['done', expect.stringMatching(/of 20Whole capacity; 95%: /)]);
  expect(seen).toContainEqual(['running', expect.stringMatching(/of 20Capacity resolved; 95%: /)]);
  expect([terms[0].coefficients.length, convergence.points.length]).toEqual([20, 5]);
});

test('a run that diverges says where, and the last result stays', async () => {
  const lab = await openLab();
  await lab.page.getByRole('button', { name: 'linear', exact: true }).click();
  await lab.done();
  const before = await lab.total();
  await lab.page.getByRole('slider', { name: 'Spectral radius' }).fill('1.4');
  expect(await lab.page.getByRole('alert').textContent()).toMatch(
    /diverged at step \d+\. Lower the spectral radius/,
  );
  expect(await lab.total()).toBe(before);
});

test('terms can be sorted and chosen, from the table or from a chart', async () => {
  const { page, done } = await openLab();
  await page.getByLabel('System', { exact: true }).selectOption({ label: 'NARMA10 model' });
  await done();
  const rows = page.getByRole('table', { name: 'Terms' }).locator('tbody button');
  expect(await rows.first().textContent()).toBe('P₁(ζₜ₋₁₀)');
  await page.getByRole('button', { name: 'Delay' }).click();
  expect(await rows.first().textContent()).toBe('P₁(ζₜ₋₁)');

  await rows.first().press('ArrowDown');
  expect(await page.locator(':focus').textContent()).toBe(await rows.nth(1).textContent());
  await page.keyboard.press('Tab');
  expect(await page.locator('.terms :focus').count()).toBe(0);

  const picture = () =>
    page.getByLabel('The chosen target').evaluate((canvas) => canvas.toDataURL());
  const before = await picture();
  await page.getByRole('button', { name: 'P₁(ζₜ₋₁)·P₁(ζₜ₋₁₀)', exact: true }).click();
  await page.getByRole('heading', { name: 'P₁(ζₜ₋₁)·P₁(ζₜ₋₁₀)' }).waitFor();
  await expect.poll(picture).not.toBe(before);

  const [memory, position] = [page.getByLabel('Capacity by delay'), { x: 90, y: 100 }];
  await page.evaluate(() => scrollTo(0, 0));
  await memory.hover({ position });
  const [label, value] = (await page.getByRole('tooltip').textContent()).split('\n');
  expect(value).toMatch(/^0\.\d+ \(95%: 0\.\d+ to 0\.\d+\)$/);
  await memory.click({ position });
  await page.getByRole('heading', { name: label, exact: true }).waitFor();
  const { y, height } = await page.getByLabel('The chosen target').boundingBox();
  expect(y > 0 && y + height < page.viewportSize().height).toBe(true);
});

test('nothing overflows a phone', async () => {
  const lab = await openLab({ viewport: { width: 360, height: 700 } });
  const width = () => lab.page.evaluate(() => document.documentElement.scrollWidth);
  expect(await width()).toBe(360);
  await lab.pick(simulated(`${'long-name-'.repeat(9)}.csv`, 'esn --nodes 3'));
  await lab.done();
  for (const question of QUESTIONS) {
    await lab.ask(question);
    expect(await width()).toBe(360);
  }
});
