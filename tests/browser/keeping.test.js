// The page keeps what the user did, and shows no result under another's name.
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { readings } from '../../www/components/numbers.ts';
import { analyzed, caplab, faults, openLab, saved, scratch, simulated } from './harness.js';

const SMALL = '#system=esn&nodes=3&steps=600';
const inForce = (lab) => lab.page.getByTestId('in-force').allTextContents();

/** A simulated run as its whole table under names that say nothing, and as its two halves. */
function experiment(name, seed, more = '') {
  const words = `esn --nodes 5 --steps 1200 --seed ${seed} --readout-noise 0.002 ${more}`
    .trim()
    .split(' ');
  const [, ...rows] = caplab('simulate', ...words)
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const table = (file, head, from, to) =>
    saved(file, [head, ...rows.map((row) => row.slice(from, to))].join('\n'));
  return {
    whole: table(`${name}.csv`, 'a,b,c,d,e,f', 0, 6),
    input: table(`${name}_input.csv`, 'input', 0, 1),
    states: table(`${name}_nodes.csv`, 'n1,n2,n3,n4,n5', 1, 6),
  };
}

test('a typed number has the readings that people give it', () => {
  const one = {
    '0,5': 0.5,
    '−1.125': -1.125,
    '1,000.5': 1000.5,
    '1.000,5': 1000.5,
    '1 000': 1000,
    '1,000,000': 1e6,
    '0.500': 0.5,
    '1e-3': 0.001,
    '.5': 0.5,
  };
  for (const [text, value] of Object.entries(one)) expect(readings(text), text).toEqual([value]);
  expect([readings('-1,000'), readings('1.500')]).toEqual([
    [-1000, -1],
    [1500, 1.5],
  ]);
  expect(['5,000', '5.000', '2.5'].map((text) => readings(text, true))).toEqual([
    [5000],
    [5000],
    [],
  ]);
  for (const text of ['', '-', '0.2x', '1,2,3', '1e999', '0x10'])
    expect(readings(text), text).toEqual([]);
});

test('a drive has the range that was meant, with its seed and enough digits', async () => {
  const lab = await openLab({ link: SMALL, viewport: { width: 320, height: 560 } });
  const { page } = lab;
  const plan = async () => {
    await page.getByText('Help', { exact: true }).click();
    await lab.click('Plan an experiment');
  };
  const values = async () =>
    (await lab.saving(() => lab.click('Save the drive (CSV)')))
      .trim()
      .split('\n')
      .slice(1)
      .map(Number);
  await plan();
  await lab.type('Lowest value', '-1,000');
  await lab.click('-1000');
  await lab.type('Highest value', '1,000');
  await lab.click('1000');
  await lab.type('Steps', '2,000');
  await lab.type('Seed', '7');
  await page.getByText('drive_seed7.csv will hold 2,000 values from -1000 to 1000').waitFor();
  const wide = await values();
  expect([wide.length, Math.min(...wide) < -990, Math.max(...wide) > 990]).toEqual([
    2000,
    true,
    true,
  ]);

  await page.reload();
  await plan();
  await page.getByText('from -1000 to 1000, drawn with seed 7').waitFor();
  await lab.type('Lowest value', '10000000000');
  await lab.click('Save the drive (CSV)');
  const { y, height } = await page.getByRole('dialog').getByRole('alert').boundingBox();
  expect(y + height).toBeLessThan(560);
  await lab.type('Highest value', '10000000001');
  (await values()).forEach((value, step) =>
    expect(value - 1e10).toBeCloseTo(wide[step] / 2000 + 0.5, 4),
  );

  await lab.click('Close');
  await page.getByText('Learn', { exact: true }).click();
  expect((await page.getByTestId('lesson').first().boundingBox()).x).toBeGreaterThan(0);
});

test('halves are joined in either order, and never to another experiment', async () => {
  const lab = await openLab({ link: SMALL });
  const [first, second] = [experiment('first', 1), experiment('second', 2)];
  const give = async (file, shown) => {
    await lab.pick(file);
    if (typeof shown === 'string') return lab.page.getByText(shown).waitFor();
    const theirs = analyzed(...shown.map(scratch)).total;
    expect([await lab.of(...shown), theirs > 4]).toEqual([expect.closeTo(theirs, 1), true]);
  };
  await give(first.whole, ['first.csv']);
  await give(second.input, 'does not seem to belong to first.csv');
  await give(second.states, ['second_input.csv', 'second_nodes.csv']);
  await give(first.states, 'If the input has a file of its own');
  await give(first.input, ['first_nodes.csv', 'first_input.csv']);
  // The same drive again, once in a complete recording and once by itself.
  await give(second.whole, ['second.csv']);
  await give(second.input, 'does not seem to belong to second.csv');
  await give(first.whole, ['first.csv']);
  expect(await faults(lab.page)).toEqual([]);
});

test('a repeat is offered or added with all that was settled, and can be removed and brought back', async () => {
  const lab = await openLab({ link: SMALL });
  const { page } = lab;
  const [one, two] = ['', ' --other-start'].map((start, run) =>
    simulated(`run${run + 1}.csv`, `esn --nodes 4 --steps 900 --readout-noise 0.01${start}`),
  );
  await lab.pick(one);
  await lab.role('x4', 'ignored').click();
  await lab.enter('Rows to use', '101:900');
  await page.getByText('How the file is read').click();
  await page.getByRole('combobox', { name: 'Decimal mark' }).selectOption({ index: 1 });
  await expect.poll(() => inForce(lab)).toEqual([expect.stringContaining('decimal point')]);
  const settled = await inForce(lab);
  await lab.choose('Add a file', two);
  await lab.of('run1.csv', 'run2.csv');
  expect([await inForce(lab), (await lab.report()).rank]).toEqual([settled, 3]);

  await lab.click('Remove run2.csv');
  await lab.of('run1.csv');
  expect(await page.evaluate(() => document.activeElement.ariaLabel)).toBe('Remove run1.csv');
  await page.keyboard.press('Control+z');
  await lab.of('run1.csv', 'run2.csv');
  await lab.click('Redo');
  await lab.of('run1.csv');

  await lab.pick(two);
  await lab.of('run2.csv');
  expect(await inForce(lab)).toEqual([]);
  await lab.click('Analyse both as repeats');
  await lab.of('run1.csv', 'run2.csv');
  expect(await inForce(lab)).toEqual(settled);
});

test('neural settings and tasks stay with their recording, and labels with their result', async () => {
  const lab = await openLab({ link: SMALL });
  const { page } = lab;
  const tasks = page.getByRole('textbox', { name: 'Tasks' });
  await lab.pick(simulated('a.csv', 'esn --nodes 3 --steps 600'));
  await lab.of('a.csv');
  await page.getByText('Neural recordings').click();
  await lab.type('Bin (ms)', '10');
  await page.locator('details.task summary').click();
  await page.getByRole('combobox', { name: 'Train for' }).selectOption('parity');
  await lab.type('Tasks', 'delay:7');
  await lab.pick(simulated('b.csv', 'esn --nodes 4 --steps 600 --seed 2'));
  await lab.of('b.csv');
  await page.waitForSelector('[data-testid=scores][data-state=done]');
  expect(await page.getByRole('textbox', { name: 'Bin (ms)' }).inputValue()).toBe('');
  expect([await tasks.inputValue(), (await lab.report()).task]).toEqual([
    expect.not.stringContaining('delay:7'),
    undefined,
  ]);

  await page.reload();
  await lab.of('b.csv');
  await lab.enter('Shift', '3');
  await lab.click('Simulate');
  await lab.click('Your data');
  await lab.of('b.csv');
  expect(await inForce(lab)).toEqual([]);
});

test('after a bad file, the controls of a trace still act on the trace', async () => {
  const lab = await openLab({ link: SMALL });
  await lab.click('Your data');
  await lab.click('Oscilloscope trace');
  const total = await lab.of('scope.csv', 'input.csv');
  await lab.drop('bad.csv', '');
  await lab.page.getByRole('alert').getByText('bad.csv').waitFor();
  await lab.click('Accept 16 nodes');
  await expect.poll(() => inForce(lab)).toEqual([expect.stringContaining('nodes 16')]);
  expect(await lab.of('scope.csv', 'input.csv')).toBeCloseTo(total, 0);
});

test('a duplicated tab goes its own way', async () => {
  const first = await openLab({ link: SMALL });
  await first.pick(simulated('one.csv', 'esn --nodes 2 --steps 600'));
  await first.of('one.csv');
  await first.kept();
  const second = await first.duplicate();
  await second.of('one.csv');
  await second.pick(simulated('two.csv', 'esn --nodes 3 --steps 600 --seed 2'));
  await second.of('two.csv');
  await second.kept();
  for (const lab of [first, second]) await lab.page.reload();
  expect([await first.of('one.csv'), await second.of('two.csv')]).toEqual([
    expect.closeTo(2, 1),
    expect.closeTo(3, 1),
  ]);
});

test('the single file takes a dropped folder, and an empty one changes nothing', async () => {
  for (const folder of ['scan', 'nothing']) mkdirSync(scratch(folder));
  for (const nodes of [1, 2, 3])
    simulated(`scan/nodes_${nodes}.csv`, `esn --steps 400 --nodes ${nodes}`);
  const { page } = await openLab({
    address: pathToFileURL(resolve('dist/capacity-lab.html')).href,
    link: SMALL,
  });
  const session = await page.context().newCDPSession(page);
  const drop = async (folder) => {
    const data = { items: [], files: [scratch(folder)], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await session.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data });
  };
  await drop('scan');
  await page.getByTestId('best').getByText('at nodes 3').waitFor();
  await drop('nothing');
  await page.getByText('The folder nothing is empty').waitFor();
  expect(await page.getByText('Study: scan').count()).toBe(1);
});
