// The main jobs in WebKit, the engine of Safari, through its own WebDriver.
import { spawn } from 'node:child_process';
import { Builder, By } from 'selenium-webdriver';
import { waitForServer } from 'selenium-webdriver/http/util.js';
import { findFreePort } from 'selenium-webdriver/net/portprober.js';
import { expect, onTestFinished, test } from 'vitest';
import { findWebKit } from '../../scripts/webkit.js';
import { analyzed, simulated } from './harness.js';
import { host } from './host.js';

async function openWebKit() {
  const port = await findFreePort('127.0.0.1');
  const options = { detached: true, stdio: 'ignore' };
  const server = spawn('xvfb-run', ['-a', findWebKit(), `--port=${port}`], options);
  onTestFinished(() => void process.kill(-server.pid));
  const address = `http://127.0.0.1:${port}`;
  await waitForServer(address, 30_000);
  return new Builder()
    .usingServer(address)
    .withCapabilities({ browserName: 'MiniBrowser' })
    .build();
}

test.skipIf(!findWebKit())('WebKit simulates, analyses, keeps a study and teaches', async () => {
  const [site, browser] = [await host('dist'), await openWebKit()];
  const text = (selector) => () =>
    browser.executeScript('return document.querySelector(arguments[0])?.textContent', selector);
  const total = async () => parseFloat(await text('[data-testid=total][data-state=done]')());
  const pick = (...files) =>
    browser.findElement(By.css('input[type=file]')).sendKeys(files.join('\n'));
  await browser.get(site.address);
  await expect.poll(total).toBeGreaterThan(29);

  const file = simulated('run.csv', 'narma10 --steps 3000');
  await browser.findElement(By.xpath('//button[.="Your data"]')).click();
  await pick(file);
  await expect.poll(total).toBeCloseTo(analyzed(file).total, 1);

  await pick(
    ...[1, 2, 3].map((nodes) =>
      simulated(`nodes_${nodes}.csv`, `esn --steps 600 --nodes ${nodes}`),
    ),
  );
  const best = text('[data-state=done][data-kept=true] [data-testid=best]');
  await expect.poll(best).toContain('at nodes 3');
  await browser.navigate().refresh();
  await expect.poll(best).toContain('at nodes 3');

  await browser.get(`${site.address}#learn=narma`);
  await expect.poll(text('main')).toContain('All 100 seeds last');
  await browser.quit();
});
