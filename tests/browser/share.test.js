import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import {
  analyzed,
  caplab,
  COMMAND,
  expectAlike,
  fromOneRun,
  inked,
  openLab,
  saved,
  simulated,
} from './harness.js';

const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] };
const SMALL = '#system=esn&seed=7&nodes=5&bias=0.3&analysis.search=1:8,2:4';

async function choose(page, menu, item) {
  await menu.locator('summary').click();
  await menu.getByRole('button', { name: item }).click();
}

const more = (page) => page.locator('.share .menu');
const chartMenu = (page, label) =>
  page
    .locator('.plot', { has: page.getByRole('img', { name: label, exact: true }) })
    .locator('.menu');

async function fetched(page, menu, item) {
  const download = page.waitForEvent('download');
  await choose(page, menu, item);
  return readFileSync(await (await download).path());
}

async function copied(page, item, menu = more(page)) {
  await choose(page, menu, item);
  await page.getByRole('status').getByText('Copied').waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

function shell(line, cwd) {
  const env = { ...process.env, PATH: `${resolve(dirname(COMMAND))}:${process.env.PATH}` };
  return JSON.parse(
    execFileSync('sh', ['-c', `${line} --json`], { cwd, env, maxBuffer: 1e9, stdio: 'pipe' }),
  );
}

test('a link, the command and the exported series all give the same report', async () => {
  const lab = await openLab({ link: SMALL, ...CLIPBOARD });
  await lab.enter('Input gain ι, exact value', '0.55');
  await lab.enter('Washout', '40');
  const report = await lab.report();
  expect(await copied(lab.page, 'Copy methods paragraph')).toMatch(
    /Kubota.*gain = 0\.55.*seed 7.*washout of 40/,
  );
  expectAlike(fromOneRun(shell(await copied(lab.page, 'Copy caplab command'))), fromOneRun(report));

  await expect.poll(() => lab.page.url()).toContain('analysis.washout=40');
  const link = await copied(lab.page, 'Copy link');
  expect(link).toBe(lab.page.url());
  expect(await (await openLab({ link: new URL(link).hash })).report()).toEqual(report);

  await lab.drop('series.csv', await fetched(lab.page, more(lab.page), 'Save simulated series'));
  await lab.page.getByText('series.csv ·').waitFor();
  await lab.enter('Search', '1:8,2:4');
  await lab.enter('Washout', '40');
  expect(fromOneRun(await lab.report())).toEqual(fromOneRun(report));
  await expect.poll(() => new URL(lab.page.url()).hash).toBe('');
});

test('a sweep’s copied command and table match the page', async () => {
  const link =
    '#system=limit-cycle&steps=2000&hold=2&vary=mu&values=0.1,0.4&analysis.search=1:5&analysis.temporal=true&analysis.hold=2';
  const { page } = await openLab({ link, ...CLIPBOARD });
  await page.waitForSelector('[data-testid=sweep][data-state=done]');
  const menu = page.getByTestId('sweep').locator('header .menu');
  const { points } = shell(await copied(page, 'Copy caplab command', menu));
  const rows = String(await fetched(page, menu, 'Save sweep'))
    .trim()
    .split('\n')
    .slice(1);
  expectAlike(
    rows.map((row) => Number(row.split(',')[4])),
    points.map(({ reports }) => reports[0].total),
  );
});

test('hostile names stay text in the page, the pictures, the table and the command', async () => {
  const names = [
    '-u; echo $(touch pwned)',
    '=1+1',
    `<img src=x onerror="document.title='hit'">`,
    `it's, a "b"`,
  ];
  const [, ...body] = caplab('simulate', 'esn', '--nodes', '3').split('\n');
  const header = names.map((name) => `"${name.replaceAll('"', '""')}"`).join();
  const file = saved('-<b>`touch pwned`.csv', [header, ...body].join('\n'));
  const lab = await openLab(CLIPBOARD);
  await lab.pick(file);
  await lab.role(names[1], 'ignored').click();
  await lab.role(names[1], 'state').click();
  const report = await lab.report();
  expect([...report.inputs, ...report.states].slice(0, 3)).toEqual(names.slice(0, 3));
  expect(await lab.page.locator('main img, main b').count()).toBe(0);

  expectAlike(shell(await copied(lab.page, 'Copy caplab command'), dirname(file)), report);
  expect(readdirSync(dirname(file))).not.toContain('pwned');
  const table = String(await fetched(lab.page, more(lab.page), 'Save terms'));
  expect([table.includes(`,'=1+1`), /(^|,)"?=/m.test(table)]).toEqual([true, false]);

  await lab.ask('trust');
  const svg = String(
    await fetched(lab.page, chartMenu(lab.page, 'Input and state traces'), 'Save as SVG'),
  );
  const inspect = (text) => {
    const picture = new DOMParser().parseFromString(text, 'image/svg+xml');
    return [
      picture.querySelectorAll('parsererror, img').length,
      picture.documentElement.textContent.includes('<img src'),
    ];
  };
  expect(await lab.page.evaluate(inspect, svg)).toEqual([0, true]);
});

test('a chart is saved as the command’s SVG, as a large PNG, and read as a table', async () => {
  const file = simulated('narma.csv', 'narma10 --steps 4000');
  const folder = join(dirname(file), 'charts');
  const report = analyzed(file, '--search', '1:12,2:11', '--export', folder);
  const { page, ...lab } = await openLab();
  await lab.pick(join(folder, 'report.json'));
  await page.getByText('narma.csv ·').waitFor();
  const menu = chartMenu(page, 'Capacity by delay');
  expect(String(await fetched(page, menu, 'Save as SVG'))).toBe(
    readFileSync(join(folder, 'memory.svg'), 'utf8'),
  );
  expect(await fetched(page, more(page), 'Save terms')).toEqual(
    readFileSync(join(folder, 'terms.csv')),
  );
  const png = await fetched(page, menu, 'Save as PNG');
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 2480]);
  await choose(page, menu, 'Show as a table');
  const [largest] = report.terms;
  expect(
    await page.getByRole('dialog').getByRole('row', { name: largest.label }).textContent(),
  ).toContain(largest.capacity.toFixed(3));
});

test('a saved report reopens with the same charts, and compares', async () => {
  const first = await openLab({ link: SMALL });
  const pictures = (page) =>
    page.locator('.plot canvas').evaluateAll((all) => all.map((canvas) => canvas.toDataURL()));
  const report = await first.report();
  await expect.poll(async () => Math.min(...(await inked(first.page)))).toBeGreaterThan(0);

  const lab = await openLab();
  await lab.pick(saved('mine.json', JSON.stringify(report)));
  await expect.poll(lab.total).toBe(await first.total());
  const expected = await pictures(first.page);
  await expect
    .poll(
      async () => (await pictures(lab.page)).filter((picture, i) => picture === expected[i]).length,
    )
    .toBe(expected.length);
  expect(await lab.report()).toEqual(report);
  expect(await lab.page.getByRole('textbox', { name: 'Nodes, exact value' }).inputValue()).toBe(
    '5',
  );

  const chooser = lab.page.waitForEvent('filechooser');
  await choose(lab.page, more(lab.page), 'Compare with a saved report');
  await (await chooser).setFiles('tests/data/reports/format-1-without-series.json');
  await lab.page.getByText('Pinned: three.csv').waitFor();

  for (const [content, cause] of [
    ['{"format": 1, "terms": [', 'not complete JSON'],
    ['[1, 2]', 'not a report'],
    [JSON.stringify({ ...report, format: 2 }), 'newer'],
    [JSON.stringify({ ...report, total: 'much' }), 'damaged'],
    [JSON.stringify({ ...report, states: ['a'] }), 'damaged'],
  ]) {
    await lab.drop('bad.json', content);
    await lab.page
      .getByRole('alert')
      .getByText(new RegExp(`bad.json: .*${cause}`))
      .waitFor();
    expect(await lab.total()).toBe(await first.total());
  }
});

test.each(readdirSync('tests/data/reports'))('%s opens whole', async (name) => {
  const path = join('tests/data/reports', name);
  const report = JSON.parse(readFileSync(path, 'utf8'));
  const lab = await openLab();
  await lab.pick(path);
  await lab.page.getByText(report.summary).waitFor();
  // The page writes −0 as 0.
  expect(await lab.report()).toMatchObject(JSON.parse(JSON.stringify(report)));
  await expect.poll(async () => Math.min(...(await inked(lab.page)))).toBeGreaterThan(0);
});

test('a closed tab loses neither the settings nor the results, unless asked to', async () => {
  const first = await openLab({ link: SMALL });
  await first.page.getByRole('button', { name: 'Pin to compare' }).click();
  const file = simulated('kept.csv', 'esn --nodes 4');
  await first.pick(file);
  await first.role('x4', 'ignored').click();
  const report = await first.report();
  expect(report.rank).toBe(3);

  const lab = await openLab({ context: first.page.context() });
  await first.page.close();
  expect(await lab.report()).toEqual(report);
  await lab.page.getByText('Pinned: Echo state network').waitFor();
  await lab.pick(file);
  await lab.role('x4', 'ignored').and(lab.page.locator('[aria-pressed=true]')).waitFor();
  await lab.page.getByRole('button', { name: 'Simulate' }).click();
  expect((await lab.report()).source.simulation).toMatchObject({
    seed: 7,
    parameters: { nodes: 5 },
  });

  await lab.page.getByLabel('Keep my settings').uncheck();
  const fresh = await openLab({ context: lab.page.context() });
  expect([(await fresh.report()).rank, await fresh.page.getByTestId('comparison').count()]).toEqual(
    [30, 0],
  );
});

test('Reset leaves a link’s set-up behind', async () => {
  const lab = await openLab({ link: `${SMALL}&vary=gain&values=1` });
  await lab.page.getByRole('button', { name: 'Reset' }).click();
  const { source, settings, rank } = await lab.report();
  expect([source.simulation.seed, settings.search, rank]).toEqual([1, undefined, 30]);
  expect(source).toEqual((await (await openLab()).report()).source);
  expect(await lab.page.getByTestId('sweep').count()).toBe(0);
});

test('a damaged link says what is wrong with it', async () => {
  const lab = await openLab({ link: SMALL });
  for (const [link, cause] of [
    ['#system=<b>', 'no simulator called “<b>”'],
    ['#system=esn&nodes=', 'nodes is “”, not a number'],
    ['#system=esn&sigma=1', '“sigma” is no setting'],
    ['#system=esn&nodes=1e9', 'Set nodes to a whole number'],
    ['#system=esn&analysis.method=best', 'method is “best”'],
  ]) {
    await lab.page.evaluate((hash) => (location.hash = hash), link);
    await lab.page.getByRole('alert').getByText(cause).waitFor();
  }
});
