import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyzed, caplab, expectAlike, openLab, saved, simulated } from './harness.js';

const NANOWIRE = '../shared/data/nanowire.txt';

/** A table of `rows` rows, from a function of seeded random values u and the row number. */
function table(header, rows, row) {
  const lines = caplab('simulate', 'esn1d', '--steps', String(rows)).trim().split('\n');
  const u = lines.slice(1).map(parseFloat);
  return [header, ...u.map((_, t) => row(u, t).join(','))].join('\n');
}

test('nanowire.txt, dropped on the page, gives the reference values and the command’s report', async ({
  skip,
}) => {
  skip(!existsSync(NANOWIRE), `${NANOWIRE} is absent`);
  const lab = await openLab();
  await lab.drop('nanowire.txt', readFileSync(NANOWIRE));
  expectAlike(await lab.report(), analyzed(NANOWIRE));
  expect(await lab.role('8_V[V]', 'input').getAttribute('aria-pressed')).toBe('true');

  await lab.enter('Search', '1:30,2:15,3:10');
  await lab.enter('Washout', '100');
  const report = await lab.report();
  expectAlike(report, analyzed(NANOWIRE, '--search', '1:30,2:15,3:10', '--washout', '100'));
  expect(report.rank).toBe(14);
  expect(Math.abs((await lab.total()) - 3.95)).toBeLessThan(0.1);
});

test('files shared among the workers as trials give the command’s report with both estimators', async () => {
  const lab = await openLab();
  const paths = [1, 2].map((n) => simulated(`trial-${n}.csv`, `narma10 --steps 30000 --seed ${n}`));
  await lab.page.getByRole('button', { name: 'Your data' }).click();
  await lab.enter('Search', '1:20,2:12');
  await lab.drop('unused.csv', '');
  await lab.pick(paths);
  expectAlike(await lab.report(), analyzed(...paths, '--search', '1:20,2:12'));
  await lab.page.getByRole('button', { name: 'paper', exact: true }).click();
  const paper = await lab.report();
  expectAlike(paper, analyzed(...paths, '--search', '1:20,2:12', '--method', 'paper'));
  expect(paper.trials).toBe(2);
});

test('a pasted table is analysed, its names stay text, and one click changes a role', async () => {
  const lab = await openLab();
  const name = '<img src=x onerror=alert(1)>';
  const text = table(`input,${name},b`, 1000, (u, t) => [u[t], u.at(t - 1), u.at(t - 2)]);
  await lab.page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', text.replaceAll(',', '\t'));
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  }, text);
  expect((await lab.report()).states).toEqual([name, 'b']);
  expect(await lab.page.locator('main img').count()).toBe(0);
  expect(await lab.page.locator('.columns polyline').count()).toBe(3);

  await lab.role('b', 'ignored').click();
  expect(await lab.report()).toMatchObject({ states: [name], rank: 1 });
  await lab.role(name, 'ignored').click();
  expect(await lab.page.getByRole('alert').textContent()).toContain('Mark a column as a state');
});

test('a second input is one click away', async () => {
  const lab = await openLab();
  const other = (u, t) => u.at(t - 1500);
  await lab.drop(
    'two.csv',
    table('input,b,x', 3000, (u, t) => [u[t], other(u, t), u.at(t - 1) * other(u, t - 2)]),
  );
  await lab.role('b', 'input').click();
  expect((await lab.report()).terms.map((term) => term.label)).toEqual(['P₁(inputₜ₋₁)·P₁(bₜ₋₂)']);
  await lab.page.getByRole('heading', { name: 'By input' }).waitFor();
});

test('a finding is cured with one click', async () => {
  const lab = await openLab();
  await lab.drop(
    'copy.csv',
    table('input,x,monitor', 1000, (u, t) => [u[t], u.at(t - 2), 3 * u[t]]),
  );
  await lab.done();
  expect(await lab.total()).toBe(2);
  await lab.page.getByRole('button', { name: 'Ignore this column' }).click();
  await expect.poll(lab.total).toBe(1);
});

test('bad input gets its message, and the previous result stays', async () => {
  const lab = await openLab();
  const good = simulated('good.csv', 'esn --nodes 4');
  await lab.pick(good);
  const before = await lab.report();
  const wide = (u, t) => Array.from({ length: 70 }, (_, j) => Math.sin(1e3 * (j + 1) * u[t]));
  const attempts = [
    [() => lab.drop('empty.csv', ''), 'empty.csv: The file is empty'],
    [() => lab.drop('photo.png', Buffer.alloc(4000, '89504e470d0a1a0a0000', 'hex')), 'binary data'],
    [() => lab.enter('Search', '12:500'), 'the limit is 1,000,000'],
    [() => lab.enter('Washout', '5000').then(() => lab.enter('Search', '')), 'Too few rows'],
    [
      () =>
        lab.pick(
          saved(
            'flat.csv',
            table('input,x', 500, (u, t) => [1, u[t]]),
          ),
        ),
      'is constant',
    ],
    [
      () => lab.enter('Washout', '').then(() => lab.drop('wide.csv', table('', 60, wide))),
      'Too few rows for the rank',
    ],
  ];
  for (const [attempt, words] of attempts) {
    await attempt();
    await expect
      .poll(() => lab.page.getByRole('alert').allTextContents())
      .toEqual([expect.stringContaining(words)]);
    expect(await lab.report()).toEqual(before);
  }
});
