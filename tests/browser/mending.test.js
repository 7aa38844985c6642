import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyzed, expectAlike, openLab, saved, simulated } from './harness.js';

test('a file with a slip gives the right total and says so, and one click undoes that', async () => {
  const clean = simulated('clean.csv', 'esn --nodes 8 --readout-noise 0.01 --steps 3000');
  const [head, ...rows] = readFileSync(clean, 'utf8').trim().split('\n');
  // The states lose their row 1,501.
  const lines = rows.slice(1).map((_, t) => {
    const [, ...states] = rows[t < 1500 ? t : t + 1].split(',');
    return [rows[t].split(',')[0], ...states].join(',');
  });
  const slipped = saved('slipped.csv', [head, ...lines].join('\n'));
  const right = analyzed(clean).total;

  const lab = await openLab();
  const repairs = lab.page.getByTestId('repairs');
  await lab.drop('slipped.csv', readFileSync(slipped));
  await repairs.getByText(/lose 1 step near row 1,(49|50)\d/).waitFor();
  await repairs.locator('.plot.record canvas').waitFor();
  expectAlike(await lab.report(), analyzed(slipped));
  expect(Math.abs((await lab.total()) - right)).toBeLessThan(0.05);

  await repairs.getByRole('button', { name: 'Analyse as recorded' }).click();
  await repairs.waitFor({ state: 'detached' });
  expectAlike(await lab.report(), analyzed(slipped, '--as-recorded'));
  expect(await lab.total()).toBeLessThan(right - 1);

  await lab.page.getByTestId('in-force').getByRole('button', { name: 'Remove' }).click();
  await repairs.waitFor();
  await repairs.getByRole('button', { name: 'Analyse as recorded' }).click();
  await repairs.waitFor({ state: 'detached' });

  // The choice was made for that recording alone.
  await lab.drop('another.csv', readFileSync(slipped));
  await repairs.waitFor();
});
