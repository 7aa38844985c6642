import { execSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, caplab, expectAlike, openLab, saved, scratch, simulated } from './harness.js';

const scored = (page) => page.waitForSelector('[data-testid=scores][data-state=done]');

async function save(lab, what) {
  await scored(lab.page);
  await lab.page.getByTestId('scores').getByText('Save', { exact: true }).click();
  return lab.saving(() => lab.page.getByText(`Save scores (${what})`).click());
}

test('a sine drive goes straight to its scores, and says why it has no breakdown', async () => {
  const lab = await openLab();
  const { page } = lab;
  const rows = Array.from({ length: 1500 }, (_, t) => Math.sin(0.13 * t)).map(
    (u, t) => `${u},${Math.tanh(4 * u)},${u * Math.cos(0.13 * t)}`,
  );
  const file = saved('sine.csv', `input,a,b\n${rows.join('\n')}`);
  await lab.pick(file);
  await page.getByRole('alert').getByText('periodic or smooth').waitFor();
  const ours = JSON.parse(await save(lab, 'JSON'));
  const theirs = JSON.parse(caplab('score', '--json', file));
  expect(ours.tasks.map(({ name, beats_baseline }) => [name, beats_baseline])).toEqual(
    ['square', 'saw', 'double'].map((name) => [name, true]),
  );
  for (const field of ['nmse', 'baseline_nmse'])
    expectAlike(...[ours, theirs].map(({ tasks }) => tasks.map((task) => task[field])));
  expect(await page.getByTestId('total').count()).toBe(0);

  await lab.pick(simulated('random.csv', 'esn --nodes 4'));
  await page.getByText('random.csv ·').waitFor();
  expect(await page.getByTestId('scores').count()).toBe(0);
});

test('scores follow the chosen tasks, and the copied command repeats them', async () => {
  const lab = await openLab({ permissions: ['clipboard-read', 'clipboard-write'] });
  const { page } = lab;
  await lab.pick(simulated('run.csv', 'esn --nodes 8 --bias 0.3 --readout-noise 0.01'));
  await page.getByText('run.csv ·').waitFor();
  await lab.ask('score');
  await scored(page);
  const tasks = page.getByRole('textbox', { name: 'Tasks' });
  await tasks.fill('narma10; square; delay:2');
  await tasks.press('Enter');
  await page.getByText('is no wave of one frequency').waitFor();
  const table = (await save(lab, 'CSV')).trim().split('\n').slice(1);
  const figures = table.map((row) => row.split(',').map(Number));
  expect(await page.locator('.beaten').count()).toBe(2);

  await page.getByTestId('scores').getByText('Save', { exact: true }).click();
  await page.getByText('Copy the score command').click();
  const command = await page.evaluate(() => navigator.clipboard.readText());
  const env = { PATH: `${resolve(dirname(COMMAND))}:${process.env.PATH}` };
  const options = { cwd: scratch('.'), env, encoding: 'utf8', stdio: 'pipe' };
  const theirs = JSON.parse(execSync(`${command} --json`, options)).tasks;
  expectAlike(
    figures.map((row) => [row[1], row[5], row[6]]),
    theirs.map((task) => [task.nmse, task.baseline_nmse, task.predicted_nmse]),
  );
});

test('a folder of labelled recordings goes to a confusion matrix', async () => {
  const lab = await openLab();
  const { page } = lab;
  let seed = 1;
  const noise = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
  ['no', 'stop', 'yes'].forEach((word, kind) => {
    mkdirSync(scratch(`words/${word}`), { recursive: true });
    for (let take = 1; take <= 10; take++) {
      const row = (_, t) => [1, 2].map((k) => Math.sin(0.03 * k * (kind + 1) * t) + noise());
      saved(`words/${word}/${take}.csv`, `a,b\n${Array.from({ length: 80 }, row).join('\n')}`);
    }
  });
  await page.getByRole('button', { name: 'Your data' }).click();
  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('button', { name: 'a folder', exact: true }).click();
  await (await chooser).setFiles(scratch('words'));
  const rows = page.getByRole('table', { name: 'Confusion matrix' }).locator('tbody tr');
  await rows.first().waitFor();
  expect((await rows.allInnerTexts()).map((row) => row.split(/\s+/).join(' '))).toEqual([
    'no 10 0 0',
    'stop 0 10 0',
    'yes 0 0 10',
  ]);
  await page.getByText('chance gives 33.3%').waitFor();
});

test('a grid goes to its breakdown, which has no delays', async () => {
  const lab = await openLab();
  const levels = Array.from({ length: 41 }, (_, k) => k / 20 - 1);
  const rows = levels.flatMap((a) => levels.map((b) => [a, b, a + b, a * b, b * b]));
  await lab.drop('grid.csv', `u1,u2,x1,x2,x3\n${rows.join('\n')}`);
  await expect.poll(lab.total).toBe(3);
  await lab.done();
  for (const title of ['By degree', 'By input', 'By pair of inputs', 'A state’s response'])
    await lab.page.getByRole('heading', { name: title }).waitFor();
  expect(await lab.page.getByRole('heading', { name: 'Memory function' }).count()).toBe(0);
  const { samples, by_degree } = await lab.report();
  expect([samples, ...by_degree.slice(0, 2).map((share) => +share.capacity.toFixed(2))]).toEqual([
    1681, 1, 2,
  ]);
});
