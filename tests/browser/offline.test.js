// This file runs in Chromium and in Firefox.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openLab, saved, scratch, simulated } from './harness.js';
import { host } from './host.js';

test('the tab that says that it works offline does', async () => {
  const site = await host('dist');
  const lab = await openLab({ address: site.address, serviceWorkers: 'allow' });
  await lab.page.getByText('works offline').waitFor();
  site.stop();
  await lab.pick(simulated('three.csv', 'esn --nodes 3'));
  await expect.poll(lab.total).toBe(3);
});

test('it works offline after one visit, and switches to a new release when asked', async () => {
  const folder = scratch('site');
  cpSync('dist', folder, { recursive: true });
  const site = await host(folder);
  const first = await openLab({ address: site.address, serviceWorkers: 'allow' });
  await first.page.getByText('works offline').waitFor();

  for (const [file, from, to] of [
    ['index.html', '<title>', '<title>New '],
    ['sw.js', /(index\.html",revision:")/, '$1new'],
  ]) {
    writeFileSync(join(folder, file), readFileSync(join(folder, file), 'utf8').replace(from, to));
  }
  rmSync(join(folder, 'assets'), { recursive: true });
  await first.pick(simulated('four.csv', 'esn --nodes 4'));
  await expect.poll(first.total).toBe(4);
  await first.page.reload();
  await first.done();
  expect(await first.page.title()).toBe('Capacity Lab');
  await first.page.getByRole('button', { name: 'Reload to update' }).click();
  await expect.poll(() => first.page.title().catch(String)).toBe('New Capacity Lab');

  site.stop();
  const lab = await openLab({ address: site.address, context: first.page.context() });
  await lab.pick(
    saved('two.csv.gz', gzipSync(readFileSync(simulated('two.csv', 'esn --nodes 2')))),
  );
  await expect.poll(lab.total).toBe(2);
  await lab.page.evaluate(() => (location.hash = '#learn=dynamics'));
  await lab.page.getByText('it lasts').waitFor();
});
