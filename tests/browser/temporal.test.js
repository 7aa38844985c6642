import { expect, test } from 'vitest';
import { analyzed, caplab, expectAlike, openLab, saved, simulated } from './harness.js';

const picture = (lab, label) => lab.page.getByLabel(label).evaluate((canvas) => canvas.toDataURL());

test('the limit cycle turns in its phase plane, and a matching hold makes it time-invariant', async () => {
  const lab = await openLab({ reducedMotion: 'no-preference' });
  await lab.page.getByLabel('System', { exact: true }).selectOption({ label: 'Limit cycle' });
  const report = await lab.report();
  expect(report.total).toBeGreaterThan(1.97);
  expect(report.temporal.varying).toBeCloseTo(report.total, 2);
  expect(report.echo.holds).toBe(false);
  await lab.page.getByLabel('Phase plane of').scrollIntoViewIfNeeded();
  const frames = new Set();
  await expect
    .poll(async () => frames.add(await picture(lab, 'Phase plane of')).size)
    .toBeGreaterThan(3);

  await lab.page.getByRole('button', { name: 'Hold matches the period' }).click();
  const matched = await lab.report();
  expect(matched.temporal.varying).toBe(0);
  expect(matched.total).toBeGreaterThan(0.9 * matched.rank);
});

test('an oscillating file gets the suggestion, and then the command’s temporal report', async () => {
  const lab = await openLab();
  const path = simulated('cycle.csv', 'limit-cycle --steps 12007 --period 17.3');
  await lab.page.getByRole('button', { name: 'Your data' }).click();
  await lab.enter('Search', '1:12,2:3');
  await lab.pick(path);
  await lab.page.getByRole('button', { name: 'Measure temporal capacity' }).click();
  expectAlike(await lab.report(), analyzed(path, '--temporal', '--search', '1:12,2:3'));
  await lab.page.getByRole('heading', { name: 'Spectrum of P₁(ζₜ₋₁)', exact: true }).waitFor();
});

test('sorted spikes and raw voltages, each with a stimulus table, give the command’s counts', async () => {
  const [stimuli, spikes, voltages] = ['pulses.csv', 'units.csv', 'raw.bin'].map((name) =>
    saved(name, ''),
  );
  const outputs = ['--stimuli', stimuli, '--spikes', spikes, '--voltages', voltages];
  caplab('simulate', 'culture', '--channels', '6', '--steps', '2000', ...outputs);
  const expected = (...words) =>
    analyzed(saved('counts.csv', caplab('spikes', '--stimuli', stimuli, ...words)));
  const lab = await openLab();

  await lab.pick([stimuli, spikes]);
  expectAlike((await lab.report()).terms, expected(spikes).terms);
  await lab.ask('trust');
  await lab.page.getByRole('heading', { name: 'Spike raster' }).waitFor();

  await lab.pick([voltages, stimuli]);
  expect(await lab.page.getByRole('alert').textContent()).toContain('give the number of channels');
  await lab.page.locator('[data-asked=true]').getByText('Binary channels').waitFor();
  expect(await lab.page.getByText('Header line').isVisible()).toBe(false);
  await lab.enter('Binary channels', '6');
  await lab.enter('Sample rate (Hz)', '20000');
  const report = await lab.report();
  expect(report.source).toEqual({
    files: ['raw.bin', 'pulses.csv'],
    spikes: { channels: 6, rate: 20000 },
  });
  expectAlike(report.terms, expected(voltages, '--channels', '6', '--rate', '20000').terms);
  await lab.page.getByRole('heading', { name: 'Filtered voltage' }).waitFor();
});

test('the synthetic culture says that it is synthetic, and what was planted', async () => {
  const lab = await openLab();
  await lab.page
    .getByLabel('System', { exact: true })
    .selectOption({ label: 'Synthetic neural culture' });
  const { total, notes } = await lab.report();
  const planted = Number(/synthetic\. Its planted capacity is ([\d.]+) /.exec(notes[0])[1]);
  expect(Math.abs(total - planted)).toBeLessThan(0.08);
  await lab.ask('trust');
  await lab.page.getByRole('heading', { name: 'From voltages to states (synthetic)' }).waitFor();
});
