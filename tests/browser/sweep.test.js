import { expect, test } from 'vitest';
import { analyzed, caplab, expectAlike, openLab, simulated } from './harness.js';

const swept = (page) => page.waitForSelector('[data-testid=sweep][data-state=done]');

/** The tooltip at a share of the way across and down the sweep's chart. */
async function pointAt(page, across, down) {
  const canvas = page.getByTestId('sweep').locator('canvas');
  const { width, height } = await canvas.boundingBox();
  const position = { x: across * width, y: down * height };
  await expect
    .poll(() => canvas.hover({ position }).then(() => page.getByRole('tooltip').count()))
    .toBe(1);
  return {
    text: await page.getByRole('tooltip').textContent(),
    click: () => canvas.click({ position }),
  };
}

test('a sweep matches the command, and a click opens one bar', async () => {
  const lab = await openLab({ link: '#system=narma10&steps=3000&analysis.search=1:15,2:11' });
  const { page } = lab;
  await page.getByText('Sweep', { exact: false }).first().click();
  await page.getByRole('combobox', { name: 'Vary' }).selectOption('Input range σ');
  await lab.enter('Values', '0.1,0.4,0.9');
  await lab.enter('Seeds', '2');
  await swept(page);

  const words =
    'sweep narma10 --steps 3000 --search 1:15,2:11 --vary sigma --values 0.4 --seeds 2 --json';
  const { reports } = JSON.parse(caplab(...words.split(' '))).points[0];
  expect((await pointAt(page, 0.85, 0.5)).text).toMatch(/2 runs had no result.*diverged/);
  const middle = await pointAt(page, 0.52, 0.5);
  expect(middle.text).toContain(
    `Resolved ${((reports[0].total + reports[1].total) / 2).toFixed(3)} (2 seeds`,
  );
  await middle.click();
  // The point's report is read from a blob first.
  const sigma = page.getByRole('textbox', { name: 'Input range σ, exact value' });
  await expect.poll(() => sigma.inputValue()).toBe('0.4');
  // A study rounds what only its charts need.
  const exact = ({ terms, ...report }) => ({
    ...report,
    excerpt: 0,
    terms: terms.map((term) => ({ ...term, suppliers: 0 })),
  });
  expectAlike(exact(await lab.report()), exact(reports[0]));
  expect(await page.getByTestId('sweep').getAttribute('data-state')).toBe('done');

  await lab.enter('Values', '1:2');
  await page.getByRole('alert').getByText('from:to:step').waitFor();
});

test('the caption of a sweep says that a task error is a median, as it is', async () => {
  const setup = 'nodes=4&steps=600&analysis.search=1:5&analysis.task=delay:4';
  const { page } = await openLab({ link: `#system=esn&${setup}&vary=gain&values=1&seeds=3` });
  await swept(page);
  const card = page.getByTestId('sweep');
  await card.getByText('Each point is the mean of its runs.').waitFor();
  await card.getByRole('button', { name: 'Plot' }).click();
  await card.getByRole('combobox', { name: 'Show' }).selectOption('Task error (NRMSE)');
  await card
    .getByText('Each point is the median of its runs. Whiskers give their range.')
    .waitFor();

  const words =
    'sweep esn --nodes 4 --steps 600 --search 1:5 --task delay:4 --vary gain --values 1 --seeds 3 --json';
  const { reports } = JSON.parse(caplab(...words.split(' '))).points[0];
  const [low, median, high] = reports.map(({ task }) => task.nrmse.toFixed(3)).sort();
  await card.locator('.menu.icon summary').click();
  await card.getByText('Show as a table').click();
  expect(await page.getByRole('dialog').textContent()).toContain(
    `${median} (3 seeds: ${low} to ${high})`,
  );
});

test('dropped files get a bar each, even with different columns', async () => {
  const lab = await openLab();
  await lab.enter('Search', '1:10');
  const files = [10, 2].map((nodes) =>
    simulated(`n${nodes}.csv`, `esn --activation linear --spectral-radius 0.3 --nodes ${nodes}`),
  );
  await lab.pick(files);
  await lab.page.getByRole('button', { name: 'A bar for each' }).click();
  await swept(lab.page);
  expect((await pointAt(lab.page, 0.2, 0.3)).text).toMatch(/n2\.csv\nResolved 2\.000/);
  await (await pointAt(lab.page, 0.2, 0.7)).click();
  await expect.poll(async () => (await lab.report()).source.files).toEqual(['n10.csv']);
});

test('a pinned result is compared with the next', async () => {
  const lab = await openLab({ link: '#system=esn&nodes=4&activation=linear' });
  await lab.page.getByRole('button', { name: 'Pin to compare' }).click();
  await lab.enter('Nodes, exact value', '6');
  await expect
    .poll(() => lab.page.getByTestId('comparison').textContent())
    .toMatch(/6\.000 against 4\.000 pinned: 2\.000 more, which is beyond/);
  await lab.page.getByText('Changed: nodes 4 → 6.').waitFor();
  await lab.page.getByRole('button', { name: 'Unpin' }).click();
  expect(await lab.page.getByTestId('comparison').count()).toBe(0);
});

test('a task on a recording gives the command’s result, and names what is lacking', async () => {
  const lab = await openLab();
  const file = simulated(
    'network.csv',
    'esn --nodes 20 --gain 0.1 --spectral-radius 0.9 --activation linear',
  );
  await lab.pick(file);
  await lab.done();
  await lab.page.locator('details.task summary').click();
  await lab.page.getByRole('combobox', { name: 'Train for' }).selectOption('NARMA10');
  expectAlike((await lab.report()).task, analyzed(file, '--task', 'narma10').task);
  const lacking = lab.page.getByRole('table', { name: 'Terms of the task' }).locator('.lacking');
  expect(await lacking.first().textContent()).toContain('P₁(ζₜ₋₁)·P₁(ζₜ₋₁₀)');

  await lab.page.getByRole('combobox', { name: 'Train for' }).selectOption('a column');
  const { states, task } = await lab.report();
  expect([states.length, task.name]).toEqual([19, 'the column “x20”']);
});

test('a run of a sweep whose worker crashes is run again', async () => {
  // The first worker that gets a job to itself reports an error instead of running it.
  const prepare = () => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message, ...rest) {
      const spoil = message.kind === 'run' && !message.job.partial && !window.spoilt;
      window.spoilt ||= spoil;
      if (spoil) setTimeout(() => this.dispatchEvent(new ErrorEvent('error')));
      else post.call(this, message, ...rest);
    };
  };
  const link = '#system=esn&nodes=3&activation=linear&vary=gain&values=0.1,0.2';
  const { page } = await openLab({ link, prepare });
  await swept(page);
  expect(await page.evaluate(() => window.spoilt)).toBe(true);
  expect((await pointAt(page, 0.3, 0.5)).text).toContain('Resolved 3.000');
  expect(await page.getByTestId('sweep').textContent()).not.toContain('no result');
});
