import { execSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { analyzed, expectAlike, scratch, simulated } from './harness.js';

const SCRIPT = `
import { analyze, simulate, type Report } from 'capacity-lab';

const columns = await simulate('esn', { nodes: 4 }, 3);
const report: Report = await analyze(columns, { search: '1:12,3:4' });
const refusals = await Promise.all([
  analyze({ input: [1, 2, 3], x: [1] }),
  analyze({}),
  // @ts-expect-error -- the types know the settings
  analyze(columns, { serach: '1:3' }),
  simulate('esn', { nodes: 0 }),
].map((attempt) => attempt.then(String, (error: Error) => error.message)));
console.log(JSON.stringify({ report, refusals }));
`;

test('a typed script, installed from the tarball, gets the command’s report', () => {
  const cwd = scratch('script');
  const run = (line) => execSync(line, { cwd, encoding: 'utf8', maxBuffer: 1e8 });
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(cwd, 'script.ts'), SCRIPT);
  run(
    `npm install --offline --no-audit "${execSync('node scripts/pack.js', { encoding: 'utf8' }).trim()}"`,
  );
  run(`"${resolve('node_modules/.bin/tsc')}" --strict --module nodenext --target es2022 script.ts`);

  const { report, refusals } = JSON.parse(run('node script.js'));
  expectAlike(
    report.terms,
    analyzed(simulated('run.csv', 'esn --nodes 4 --seed 3'), '--search', '1:12,3:4').terms,
  );
  const causes = [
    '“input” has 3 values, but “x” has 1',
    'No column',
    'no setting “serach”',
    'Set nodes',
  ];
  expect(refusals).toEqual(causes.map((cause) => expect.stringContaining(cause)));
});
