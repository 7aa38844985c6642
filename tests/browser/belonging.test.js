// Settings belong to their recording, and results are not lost.
import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyzed, openLab, saved, scratch, simulated } from './harness.js';

const SMALL = '#system=esn&nodes=4&steps=600';
const click = (lab, name) => lab.page.getByRole('button', { name }).first().click();
const inForce = (lab) => lab.page.getByTestId('in-force');
const linear = (name, nodes, more = '') =>
  simulated(
    name,
    `esn --activation linear --spectral-radius 0.3 --steps 600 --nodes ${nodes}${more}`,
  );

async function reportOf(lab, file) {
  await lab.page.locator('.source', { hasText: file }).waitFor();
  return lab.report();
}

async function reloaded(lab) {
  await lab.kept();
  await lab.page.reload();
  await lab.done();
}

test('a cure stays with its recording, and what is in force can be removed', async () => {
  const lab = await openLab({ link: SMALL });
  await lab.pick(simulated('tails.csv', 'esn --nodes 3 --steps 900 --law pareto'));
  await click(lab, 'Use polynomials of the ranks');
  await lab.enter('Washout', '60');
  await expect.poll(() => inForce(lab).textContent()).toMatch(/family ranks.*washout 60/);
  await lab.pick(linear('next.csv', 3));
  const { settings } = await reportOf(lab, 'next.csv');
  expect([settings.family, settings.washout]).toEqual([undefined, 60]);
  await inForce(lab).getByRole('button').click();
  expect([(await lab.report()).settings.washout, await inForce(lab).count()]).toEqual([
    undefined,
    0,
  ]);
});

test('another file of the same name inherits nothing', async () => {
  const lab = await openLab({ link: SMALL });
  await lab.pick(linear('run.csv', 4));
  await lab.role('x4', 'ignored').click();
  await lab.enter('Shift', '1');
  await lab.done();
  await reloaded(lab);
  mkdirSync(scratch('later'));
  const other = linear('later/run.csv', 4, ' --seed 2');
  await lab.pick(other);
  await lab.role('x4', 'state').and(lab.page.locator('[aria-pressed=true]')).waitFor();
  const report = await lab.report();
  expect([report.settings.shift, report.rank]).toEqual([undefined, 4]);
  expect(report.total).toBeCloseTo(analyzed(other).total, 3);
});

test('a role that is changed in a sweep leaves the other files their own columns', async () => {
  const lab = await openLab({ link: SMALL });
  await lab.pick([linear('g_0.5.csv', 6), linear('g_0.25.csv', 3)]);
  await click(lab, 'A bar for each');
  await reportOf(lab, /^g_0.25.csv ·/);
  await lab.role('x1', 'ignored').click();
  await lab.done();
  await lab.page.waitForSelector('[data-testid=sweep][data-state=done]');
  const chart = lab.page.getByTestId('sweep').locator('canvas');
  const { width, height } = await chart.boundingBox();
  await chart.click({ position: { x: 0.3 * width, y: 0.7 * height } });
  expect((await reportOf(lab, /^g_0.5.csv ·/)).states).toEqual(['x2', 'x3', 'x4', 'x5', 'x6']);
});

test('another way of reading keeps the roles and the settings', async () => {
  const lab = await openLab({ link: SMALL });
  await lab.pick(linear('run.csv', 4));
  await lab.role('x4', 'ignored').click();
  await lab.enter('Shift', '-1');
  await lab.page.getByText('How the file is read').click();
  await lab.page.getByRole('combobox', { name: 'Decimal mark' }).selectOption({ index: 1 });
  await expect.poll(async () => (await lab.report()).source.reading).toEqual({ decimal: 'point' });
  expect(await lab.report()).toMatchObject({ rank: 3, settings: { shift: -1 } });
});

test('a reopened simulation keeps its hold and its states in its link', async () => {
  const first = await openLab({ link: `${SMALL}&analysis.states=x1,x2&analysis.hold=2` });
  const report = await first.report();
  const lab = await openLab();
  await lab.pick(saved('report.json', JSON.stringify(report)));
  await expect.poll(() => lab.page.url()).toContain('nodes=4');
  const linked = await openLab({ link: new URL(lab.page.url()).hash });
  expect(await linked.report()).toMatchObject({ rank: report.rank, total: report.total });
});

test('each tab keeps its own result, and a simulation does not replace that of a file', async () => {
  const first = await openLab({ link: SMALL });
  await first.pick(linear('one.csv', 2));
  await reportOf(first, 'one.csv');
  const second = await openLab({ context: first.page.context() });
  await second.pick(linear('two.csv', 3));
  await reportOf(second, 'two.csv');
  await reloaded(first);
  expect((await first.report()).source.files).toEqual(['one.csv']);
  await click(first, 'Simulate');
  await reportOf(first, 'Echo state');
  await reloaded(first);
  await click(first, 'Your data');
  expect((await reportOf(first, 'one.csv')).rank).toBe(2);
});

test('neither a typo nor damaged storage costs the set-up', async () => {
  const lab = await openLab({ link: SMALL });
  const box = lab.page.getByRole('textbox', { name: /Spectral radius.*exact value/ });
  await box.fill('0.2x');
  await box.press('Enter');
  await reloaded(lab);
  expect((await lab.report()).rank).toBe(4);
  const prepare = () => {
    const damaged = { link: '#system=esn&nodes=5', mode: 'other', data: { input: 7 }, theme: [] };
    localStorage.setItem('capacity-lab', JSON.stringify(damaged));
  };
  expect((await (await openLab({ prepare })).report()).rank).toBe(5);
});

test('storage that is switched off stays off in every tab', async () => {
  const first = await openLab({ link: SMALL });
  const second = await openLab({ context: first.page.context(), link: SMALL });
  await first.page.getByLabel('Keep my settings').uncheck();
  await second.pick(linear('private.csv', 2));
  await reportOf(second, 'private.csv');
  expect(await second.page.getByLabel('Keep my settings').isChecked()).toBe(false);
  const third = await openLab({ context: first.page.context() });
  expect((await third.report()).source.files).toBeUndefined();
});

test('a sweep takes decimal commas, and outlasts a look elsewhere and a typo', async () => {
  const lab = await openLab({ link: `${SMALL}&vary=spectral-radius&values=0.3` });
  const enter = async (name, text) => {
    const box = lab.page.getByRole('textbox', { name, exact: true });
    await box.fill(text);
    await box.press('Enter');
    return box.inputValue();
  };
  expect(await enter('Values', '0,5')).toBe('0.5');
  expect(await enter('Values', '1,2')).toBe('1, 2');
  expect(await enter('Values', '0,2; 0,4')).toBe('0.2, 0.4');
  const sweep = lab.page.getByTestId('sweep');
  const finished = () => lab.page.waitForSelector('[data-testid=sweep][data-state=done]');
  await finished();
  await click(lab, 'Your data');
  await click(lab, 'Simulate');
  expect(await sweep.getAttribute('data-state')).toBe('done');
  await lab.enter('Search', '1:x');
  await finished();
  await lab.enter('Search', '');
  expect(await sweep.getAttribute('data-state')).toBe('done');
  expect(await sweep.textContent()).not.toContain('no result');
});
