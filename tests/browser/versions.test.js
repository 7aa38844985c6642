// What package.json says of Node holds for everything that `npm ci` installs.
// For the sake of Node 20, package.json holds ESLint at 10.9, since later ones bring a cache that
// needs Node 22, and gives the command line of KaTeX, which the page never runs, an older parser.
import { readFileSync } from 'node:fs';
import semver from 'semver';
import { expect, test } from 'vitest';

const read = (path) => JSON.parse(readFileSync(path, 'utf8'));
const locked = Object.entries(read('package-lock.json').packages);

test('every locked package runs on every Node that package.json names', () => {
  const ours = read('package.json').engines.node;
  const demands = locked.flatMap(([path, { engines }]) =>
    engines?.node ? [[path, engines.node]] : [],
  );
  expect(demands.map(([path]) => path)).toContain('node_modules/vite');
  expect(demands.filter(([, theirs]) => !semver.subset(ours, theirs))).toEqual([]);
});

test('the lock file names no download address, so any registry can serve it', () => {
  expect(locked.filter(([, entry]) => 'resolved' in entry).map(([path]) => path)).toEqual([]);
});
