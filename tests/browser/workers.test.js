import { expect, test } from 'vitest';
import { analyzed, expectAlike, openLab, simulated } from './harness.js';

/** Minutes of work. */
async function startLongRun(lab) {
  await lab.enter('Search', '1:300,2:200,3:100');
  await lab.enter('Steps, exact value', '300000');
}

test('long work shows progress, time left and partial results, and can be cancelled', async () => {
  const lab = await openLab();
  await startLongRun(lab);
  await lab.page.getByText('299,700 samples').waitFor();
  await lab.page.getByText(/about \d+ (s|min) left/).waitFor();
  expect(await lab.state()).toBe('running');
  await lab.page.locator('.answer').getByText('Provisional: still working').waitFor();
  expect(await lab.total()).toBeGreaterThan(5);
  expect(await lab.page.getByRole('progressbar').evaluate((bar) => bar.value)).toBeGreaterThan(0);

  await lab.page.getByRole('button', { name: 'Cancel' }).click();
  expect(await lab.state()).toBe('partial');
  await lab.page.locator('.answer').getByText('Provisional: not finished').waitFor();
  await lab.page.locator('.plot.total summary').click();
  for (const name of ['Pin to compare', 'Save report', 'Save as SVG', 'Add to the figure'])
    expect(await lab.page.getByRole('button', { name }).isDisabled(), name).toBe(true);
  // This could not finish if the cancelled run still held the workers.
  await lab.enter('Steps, exact value', '1000');
  await lab.enter('Search', '1:10');
  expect((await lab.report()).targets_searched).toBe(11);
  expect(await lab.page.getByText('Provisional').count()).toBe(0);
});

test('three workers that share a large fit agree with one thread of the command', async () => {
  const prepare = () => Object.defineProperty(navigator, 'hardwareConcurrency', { value: 3 });
  const [lab, search] = [await openLab({ prepare }), '1:60,2:20,3:14,4:9,5:6'];
  const network = 'esn --nodes 16 --gain 1 --bias 0.3 --spectral-radius 0.9 --steps 20000';
  const file = simulated('strong.csv', network);
  await lab.pick(file);
  await lab.enter('Search', search);
  const [ours, theirs] = [await lab.report(), analyzed(file, '--search', search, '--threads', '1')];
  expect(theirs.terms.length).toBeGreaterThan(1000);
  expectAlike(ours.total_interval, theirs.total_interval);
  const largest = ({ by_degree }) => by_degree.slice(0, 3).map(({ capacity }) => capacity);
  expectAlike(largest(ours), largest(theirs));
});

/** Runs in a worker, which then fails in place of its next word to another worker. */
function sabotage(way) {
  MessagePort.prototype.postMessage = () =>
    setTimeout(() => {
      if (way === 'throws') throw new Error('broken');
      self.close();
    });
}

test.for(['throws', 'dies silently'])(
  'a worker that %s is replaced, and data and settings stay',
  async (way) => {
    const prepare = () => Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 });
    const lab = await openLab({ prepare });
    await lab.pick(simulated('network.csv', 'esn --nodes 10 --steps 40000'));
    await lab.role('x3', 'ignored').click();
    await lab.enter('Search', '1:30,2:10');
    const before = await lab.report();

    const victims = lab.page.workers();
    const closed = victims.map((victim) => new Promise((resolve) => victim.once('close', resolve)));
    for (const victim of victims) await victim.evaluate(sabotage, way);
    await lab.enter('Search', '1:30,2:10,3:25');
    await Promise.any(closed);
    const after = await lab.report();
    expect(after.settings).toEqual({ ...before.settings, search: '1:30,2:10,3:25' });
    expect(after.total).toBeGreaterThan(8.5);
  },
);

test('a job too large for a small device is explained, and a smaller one then runs', async () => {
  const lab = await openLab();
  for (const worker of lab.page.workers()) {
    await worker.evaluate(() => Object.defineProperty(navigator, 'deviceMemory', { value: 0.5 }));
  }
  await lab.enter('Steps, exact value', '150000');
  const alert = lab.page.getByRole('alert').filter({ hasText: 'memory' });
  expect(await alert.textContent()).toMatch(
    /need about \d+ MB.*can spare about 230 MB.*fewer rows/,
  );
  await lab.enter('Search', '1:10');
  expect((await lab.report()).samples).toBe(149_900);
});

test('a simulation or a file that a small device could not even hold is refused at once', async () => {
  const lab = await openLab();
  for (const worker of lab.page.workers()) {
    await worker.evaluate(() => Object.defineProperty(navigator, 'deviceMemory', { value: 0.01 }));
  }
  const refusal = (words) => lab.page.getByRole('alert').filter({ hasText: words }).textContent();
  await lab.enter('Steps, exact value', '1000000');
  expect(await refusal('1,000,000 rows of 30 states')).toMatch(/about 600 MB.*fewer steps/);
  await lab.pick(simulated('network.csv', 'esn --nodes 10 --steps 40000'));
  expect(await refusal('cells')).toMatch(/network\.csv: .*can spare about 10 MB.*fewer rows/);
});
