// The main job, from a dropped file to a figure. This file runs in Chromium and in Firefox.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyzed, expectAlike, inked, openLab, saved, simulated } from './harness.js';

testJob('the site', undefined);
testJob('the single file', pathToFileURL(resolve('dist/capacity-lab.html')).href);

function testJob(name, address) {
  test(`${name} analyses a recording, refuses a bad one, and teaches a lesson`, async () => {
    const lab = await openLab({ address });
    const { page } = lab;
    expect(await lab.total()).toBeGreaterThan(29);
    await expect.poll(async () => Math.min(...(await inked(page)))).toBeGreaterThan(0.005);

    const file = simulated('run.csv', 'narma10 --steps 3000');
    await lab.pick(saved('run.csv.gz', gzipSync(readFileSync(file))));
    await page.getByText('run.csv.gz ·').waitFor();
    const [ours, theirs] = [await lab.report(), analyzed(file)];
    expectAlike(ours.terms.slice(0, 9), theirs.terms.slice(0, 9));
    expectAlike(ours.total_interval, theirs.total_interval);

    await lab.pick(saved('empty.csv', ''));
    await page.getByRole('alert').getByText('empty.csv').waitFor();
    expect(await lab.total()).toBeCloseTo(theirs.total, 1);

    const menu = page.locator('.plot.memory .menu');
    await menu.locator('summary').click();
    expect(await lab.saving(() => menu.getByText('Save as SVG').click())).toMatch(
      /^<svg.*Delay \(steps\)/s,
    );

    await page.getByText('Learn', { exact: true }).click();
    await page.getByTestId('lesson').nth(8).click();
    await page.getByText('All 100 seeds last').waitFor();
    expect(
      await page.evaluate(() =>
        document.fonts.load('italic 1em KaTeX_Math').then((fonts) => fonts.length),
      ),
    ).toBe(1);
  });
}
