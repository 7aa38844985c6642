import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openLab, scratch, simulated, violations } from './harness.js';
import { host } from './host.js';

test('neither the page nor its workers can reach another origin', async () => {
  const other = await host('dist');
  const { page } = await openLab();
  const attempt = (address) =>
    fetch(address).then(
      () => 'reached',
      () => 'refused',
    );
  for (const place of [page, ...page.workers()])
    expect(await place.evaluate(attempt, other.address)).toBe('refused');
  expect([page.workers().length > 0, other.asked]).toEqual([true, []]);
  await expect.poll(() => violations.splice(0)).toEqual([`connect-src ${other.address}`]);
});

test('the first view is under 1.5 MB, and the reader of files comes with its first use', async () => {
  const site = await host('dist');
  const lab = await openLab({ address: site.address });
  const { page } = lab;
  await page.locator('.plot.memory canvas').waitFor();
  const sizes = [...new Set(site.asked)].map(
    (file) => gzipSync(readFileSync(`dist/${file}`)).length,
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(1_500_000);
  expect(site.asked.filter((file) => /unpack_bg|press_bg/.test(file))).toEqual([]);

  await lab.pick(simulated('three.csv', 'esn --nodes 3'));
  await expect.poll(lab.total).toBe(3);
});

test('the one file is saved under its name, and opens without a connection', async () => {
  const site = await host('dist');
  const { page } = await openLab({ address: site.address });
  const link = page.getByRole('link', { name: 'download it as one file' });
  const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
  expect(download.suggestedFilename()).toBe('capacity-lab.html');
  await download.saveAs(scratch('capacity-lab.html'));

  site.stop();
  await link.click();
  await page.getByRole('status').getByText('needs a connection').waitFor();
  const address = pathToFileURL(scratch('capacity-lab.html')).href;
  expect(await (await openLab({ address, offline: true })).total()).toBeGreaterThan(29);
});

test('a browser that cannot run it is told so', async () => {
  for (const [options, words] of [
    [{ prepare: () => delete globalThis.WebAssembly }, 'This browser cannot run Capacity Lab'],
    [
      { prepare: () => (WebAssembly.validate = () => false) },
      'This browser cannot run Capacity Lab',
    ],
    [{ javaScriptEnabled: false }, 'needs JavaScript and WebAssembly'],
  ]) {
    const { page } = await openLab({ ...options, wait: false });
    await expect.poll(() => page.locator('main').innerText()).toContain(words);
    expect(await page.locator('main').innerText()).toContain('Firefox 114');
  }
});
