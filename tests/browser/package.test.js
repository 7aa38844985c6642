import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { analyzed, caplab, expectAlike, openLab, scratch, simulated } from './harness.js';

const SCRIPT = `
import { analyze, score, simulate, type Report, type Scores } from 'capacity-lab';

const columns = await simulate('esn', { nodes: 4 }, 3);
const report: Report = await analyze(columns, { search: '1:12,3:4' });
const scores: Scores = await score(columns, { task: ['narma2', 'delay:3'], similar: columns });
const { trial, ...noisy } = await simulate('esn', { nodes: 4, 'readout-noise': 0.02, repeats: 2 });
const run = (number: number) => Object.fromEntries(
  Object.entries(noisy).map(([name, values]) => [name, values.filter((_, row) => trial[row] === number)]),
);
const { ceiling } = await analyze([run(1), run(2)], { search: '1:12' });
const refusals = await Promise.all([
  analyze({ input: [1, 2, 3], x: [1] }),
  analyze({}),
  // @ts-expect-error -- the types know the settings
  analyze(columns, { serach: '1:3' }),
  simulate('esn', { nodes: 0 }),
  analyze([columns, { input: [1, 2, 3] }]),
  analyze([]),
  score(columns, { task: 'narma' }),
  // @ts-expect-error -- the types know the conventions
  score(columns, { convention: 'mine' }),
].map((attempt) => attempt.then(String, (error: Error) => error.message)));
console.log(JSON.stringify({ report, scores, ceiling, refusals }));
`;

test('a typed script, installed from the tarball, gets the command’s results', () => {
  const cwd = scratch('script');
  const run = (line) => execSync(line, { cwd, encoding: 'utf8', maxBuffer: 1e8 });
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(cwd, 'script.ts'), SCRIPT);
  run(
    `npm install --offline --no-audit "${execSync('node scripts/pack.js', { encoding: 'utf8' }).trim()}"`,
  );
  run(`"${resolve('node_modules/.bin/tsc')}" --strict --module nodenext --target es2022 script.ts`);

  const { report, scores, ceiling, refusals } = JSON.parse(run('node script.js'));
  const file = simulated('run.csv', 'esn --nodes 4 --seed 3');
  expectAlike(report.terms, analyzed(file, '--search', '1:12,3:4').terms);
  const tasks = ['--task', 'narma2', '--task', 'delay:3'];
  expectAlike(scores, JSON.parse(caplab('score', file, ...tasks, '--similar', file, '--json')));
  const repeats = simulated('repeats.csv', 'esn --nodes 4 --readout-noise 0.02 --repeats 2');
  expect(ceiling.repeats).toBe(2);
  expectAlike(ceiling.spectrum, analyzed(repeats, '--search', '1:12').ceiling.spectrum);
  const causes = [
    '“input” has 3 values, but “x” has 1',
    'No column',
    'no setting “serach”',
    'Set nodes',
    'Run 2 has 1 column',
    'No column',
    '“narma”',
    'rcbench',
  ];
  expect(refusals).toEqual(causes.map((cause) => expect.stringContaining(cause)));
});

test('the page opens a report that Python made from arrays', async () => {
  const script = `
import conftest, capacity_lab, numpy, sys
u = numpy.random.default_rng(1).uniform(-1, 1, 2000)
capacity_lab.analyze(u[1:], numpy.c_[u[:-1], u[1:] ** 2]).save(sys.argv[1])`;
  const file = scratch('python.json');
  execFileSync(resolve('target/python/bin/python'), ['-c', script, file], { cwd: 'tests/python' });
  const lab = await openLab();
  await lab.pick(file);
  await expect.poll(lab.total).toBeCloseTo(2, 1);
  expect((await lab.report()).states).toEqual(['x1', 'x2']);
});
