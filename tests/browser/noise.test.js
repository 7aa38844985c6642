import { expect, test } from 'vitest';
import { analyzed, expectAlike, openLab, simulated } from './harness.js';

const device = 'esn --nodes 12 --spectral-radius 0.9 --bias 0.3 --readout-noise 0.03';
const repeats = (gain) => [
  simulated(`gain_${gain}_rep1.csv`, `${device} --gain ${gain}`),
  simulated(`gain_${gain}_rep2.csv`, `${device} --gain ${gain} --other-start`),
];

test('one run is projected, and a repeat measures the ceiling as the command does', async () => {
  const lab = await openLab();
  const [{ page }, files] = [lab, repeats(1.5)];
  await lab.pick(files[0]);
  await page.getByTestId('limit').getByText('record a repeat').waitFor();
  expect(parseFloat(await page.getByTestId('headline').textContent())).toBeGreaterThan(
    await lab.total(),
  );

  await lab.pick(files);
  await page.getByTestId('limit').getByText('Noise limits this system').waitFor();
  const [ours, theirs] = [await lab.report(), analyzed(...files)];
  expectAlike(ours.ceiling.averaging, theirs.ceiling.averaging);
  expect(parseFloat(await page.getByTestId('headline').textContent())).toBeCloseTo(
    theirs.ceiling.total,
    1,
  );
  await page.locator('.share .menu summary').click();
  expect(await lab.saving(() => page.getByText('Save totals (CSV)').click())).toMatch(
    /resolved,.*whole,.*ceiling,.*too fine to resolve,.*noise,/s,
  );

  await lab.ask('limits');
  await page.getByRole('button', { name: 'Analyse the mean of 2' }).click();
  await page.getByRole('button', { name: 'Back to a single run' }).waitFor();
  expect((await lab.report()).ceiling.total).toBeCloseTo(theirs.ceiling.averaging[0].total, 0);
  expect(await lab.total()).toBeGreaterThan(theirs.total + 0.3);
});

test('a network does not differ from itself when only its record is longer', async () => {
  const lab = await openLab();
  const { page } = lab;
  const set = async (name, value) => {
    const box = page.getByRole('textbox', { name: `${name}, exact value` });
    await box.fill(value);
    await box.press('Enter');
  };
  await set('Input gain ι', '1.5');
  const gain = async () => (await lab.report()).source.simulation.parameters.gain;
  await expect.poll(gain, { timeout: 30_000 }).toBe(1.5);
  const { total, whole } = await lab.report();
  expect(whole.total).toBeGreaterThan(1.01 * total);
  await page.getByRole('button', { name: 'Pin to compare' }).click();
  await set('Steps', '6000');
  await page.getByTestId('comparison').getByText('cannot be told apart').waitFor();
  await set('Readout noise', '0.2');
  await set('Repeats', '2');
  await page.getByTestId('comparison').getByText('less, which is beyond').waitFor();
});

test('a scan’s repeats share a bar, which has their ceiling', async () => {
  const lab = await openLab();
  const [{ page }, points] = [lab, [0.5, 3].map(repeats)];
  await lab.pick(points.flat());
  await page.getByRole('button', { name: 'A bar for each' }).click();
  const sweep = page.locator('[data-testid=sweep][data-state=done]');
  await sweep.locator('.menu summary').first().click();
  const table = await lab.saving(() => page.getByText('Save sweep (CSV)').click());
  const [head, ...rows] = table
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(rows.map((row) => row[0])).toEqual(['gain_0.5.csv', 'gain_3.csv']);
  expectAlike(
    rows.map((row) => Number(row[head.indexOf('ceiling')])),
    points.map((files) => analyzed(...files).ceiling.total),
  );
});

test('a saved report with a ceiling opens whole', async () => {
  const lab = await openLab();
  await lab.pick('tests/data/reports/format-1-with-repeats.json');
  await lab.page.getByTestId('whole').waitFor();
  await lab.ask('limits');
  await lab.page.getByText('What the leading eigentasks compute').waitFor();
  expect((await lab.report()).ceiling.repeats).toBe(2);
});
