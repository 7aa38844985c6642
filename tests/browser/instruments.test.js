import { existsSync, mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyzed, caplab, expectAlike, openLab, saved, scratch } from './harness.js';

const rows = caplab('simulate', 'esn', '--nodes', '8', '--steps', '900')
  .trim()
  .split('\n')
  .slice(21)
  .map((line) => line.split(',').map(Number));
const input = () => saved('drive.csv', `input\n${rows.map((row) => row[0]).join('\n')}\n`);

/** 5.3 samples for each node, from sample 400. */
function scope() {
  const nodes = rows.flatMap((row) => row.slice(1));
  const sample = (_, at) => `${at}e-9,${nodes[Math.floor((at - 400) / 5.3)] ?? 0}\n`;
  return saved('scope.csv', `Time,Ampl\n${Array.from({ length: 39_000 }, sample).join('')}`);
}

async function searching() {
  const lab = await openLab();
  await lab.page.getByRole('button', { name: 'Your data' }).click();
  await lab.enter('Search', '1:9,3:2');
  return lab;
}

const listed = (lab, names) =>
  expect
    .poll(async () =>
      (
        await lab.page.getByLabel('Files of the recording').locator('strong').allTextContents()
      ).join(', '),
    )
    .toMatch(names);

test('a trace and then its input are aligned, and the boundaries can be moved', async () => {
  const lab = await searching();
  const { page } = lab;
  const files = [scope(), input()];
  await lab.pick(files[0]);
  await lab.pick(files[1]);
  await page.getByRole('button', { name: 'Accept 8 nodes' }).click();
  await page.locator('[data-code=nodes-guessed]').waitFor({ state: 'detached' });
  const report = await lab.report();
  expectAlike(report, analyzed(...files, '--nodes', '8', '--search', '1:9,3:2'));
  expect(report.alignment.period).toBeCloseTo(42.4, 3);
  expect(report.alignment.offset).toBeCloseTo(400, 0);

  // The picture is 12 nodes wide, so this moves the lines back by one.
  const trace = page.getByTestId('trace');
  await trace.hover();
  const { x, y, width, height } = await trace.boundingBox();
  await page.mouse.down();
  await page.mouse.move(x + width / 2 - width / 12, y + height / 2, { steps: 3 });
  await page.mouse.up();
  const remarks = () => page.locator('.remarks').textContent();
  await expect.poll(remarks, { timeout: 20_000 }).toMatch(/from sample 39[45]/);
  expect((await lab.report()).source.reading.offset).toBeCloseTo(400 - 5.3, 0);
  await page.getByRole('button', { name: 'Detect again' }).click();
  await page.locator('.remarks', { hasText: /from sample (400|399)/ }).waitFor();
});

test('an input that comes after its states joins them, and a whole recording replaces them', async () => {
  const lab = await searching();
  const table = (from) => rows.map((row) => row.slice(from).join(',')).join('\n');
  await lab.pick(saved('states.csv', table(1)));
  await lab.done();
  await lab.pick(input());
  await listed(lab, 'states.csv, drive.csv');
  expect((await lab.report()).inputs).toEqual(['input']);
  await lab.pick(saved('whole.csv', table(0)));
  await listed(lab, /^whole.csv$/);
});

test('a folder with a file for each step gives the command’s report', async () => {
  mkdirSync(scratch('scan'));
  const steps = rows.slice(0, 300);
  steps.forEach(([, ...states], step) =>
    saved(`scan/s${step}.txt`, states.map((x, at) => `${1550 + at}\t${x}\n`).join('')),
  );
  saved('scan/input.txt', steps.map((row) => `${row[0]}\n`).join(''));
  saved('scan/settings.json', '{}');
  const lab = await searching();
  const [chooser] = await Promise.all([
    lab.page.waitForEvent('filechooser'),
    lab.page.getByRole('button', { name: 'a folder' }).click(),
  ]);
  await chooser.setFiles(scratch('scan'));
  await listed(lab, /^scan$/);
  expectAlike(await lab.report(), analyzed(scratch('scan'), '--search', '1:9,3:2'));
});

test('blanking that takes many sorted spikes has a cure', async () => {
  const lab = await searching();
  const times = rows.flatMap(([u], step) => (u > 0 ? [0.008 * step + 0.001] : []));
  await lab.pick([
    saved('frames.csv', rows.map(([u], step) => `${0.008 * step},${Math.sign(u)}`).join('\n')),
    saved('unit.txt', [...times, 0.0045, 0.0125, 3.0045].sort((a, b) => a - b).join('\n')),
  ]);
  await lab.page.getByRole('button', { name: 'Count without blanking' }).click();
  await expect.poll(lab.total, { timeout: 30_000 }).toBeGreaterThan(0.95);
});

const DATA = '../shared/data';

test.skipIf(!existsSync(DATA))('the real instruments’ files are read as they are', async () => {
  const lab = await openLab();
  const pair = ['stimulus.txt.gz', 'spikes.txt'].map((name) => `${DATA}/grasshopper_${name}`);
  await lab.pick(pair);
  await listed(lab, 'grasshopper');
  expect((await lab.report()).total).toBeCloseTo(analyzed(...pair).total, 3);
  for (const [file, channel] of [
    ['short.lvm', 'Response (Trigger)'],
    ['DS2072A-7.csv', 'CH2'],
  ]) {
    const fresh = await openLab();
    await fresh.pick(`${DATA}/instruments/${file}`);
    await fresh.role(channel, 'state').waitFor();
  }
});
