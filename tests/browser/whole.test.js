import { expect, test } from 'vitest';
import { analyzed, caplab, openLab, saved } from './harness.js';

const numbers = (text) =>
  text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
const headline = async (page) => parseFloat(await page.getByTestId('headline').textContent());

test('a slow device leads with its whole capacity, and is told what interval suits it', async () => {
  let level = 0;
  const rows = numbers(caplab('drive', '--steps', '3000', '--law', 'gaussian')).map(([, u]) => {
    level = 0.96 * level + 0.28 * u;
    return `${u},${level},${level ** 2},${level ** 3}`;
  });
  const file = saved('slow.csv', `input,x1,x2,x3\n${rows.join('\n')}`);
  const lab = await openLab();
  await lab.pick(file);
  await lab.page.getByText(/An interval of about \d+ steps/).waitFor();
  await lab.page.getByText('the map comes from products of filtered inputs').waitFor();
  expect(await headline(lab.page)).toBeCloseTo(3, 1);
  expect(await lab.total()).toBeLessThan(2);
  expect((await lab.report()).whole.total).toBeCloseTo(analyzed(file).whole.total, 2);
});

test('a chaotic network without noise is said not to forget its start', async () => {
  const lab = await openLab({ link: '#system=esn&spectral-radius=1.5' });
  await lab.page.getByTestId('limit').getByText('does not forget its start').waitFor();
  expect((await lab.report()).rest.map(({ cause }) => cause)).not.toContain('noise');
});

test('the guide writes the command’s paired drive, and its recording needs no setting', async () => {
  const lab = await openLab({ link: '#system=esn&nodes=2&steps=500' });
  const { page } = lab;
  await page.getByText('Help', { exact: true }).click();
  await page.getByRole('button', { name: 'Plan an experiment' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Paired' }).click();
  const drive = numbers(await lab.saving(() => page.getByText('Save the drive (CSV)').click()));
  const theirs = numbers(caplab('drive', '--steps', '5000', '--paired')).flat();
  expect(drive.flat().every((value, at) => Math.abs(value - theirs[at]) < 1e-8)).toBe(true);
  await page.keyboard.press('Escape');

  const rows = drive.map(([trial, u]) => `${trial},${u},${Math.sign(u)},${Math.abs(u)}`);
  await lab.pick(saved('paired.csv', `trial,input,x1,x2\n${rows.join('\n')}`));
  await page.getByText(/gives 1\.00 to odd degrees .* and 1\.00 to even ones/).waitFor();
});
