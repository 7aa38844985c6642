// The manual's commands run, and what it names exists.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { caplab, saved, scratch, simulated } from './harness.js';
import { readPage, shell } from './markdown.js';

const read = (path) => readFileSync(path, 'utf8');
const below = (...folders) =>
  folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((to) => join(folder, to)),
  );

const UNTRACKED = ['.git', 'dist', 'node_modules', 'target'];
const TOP = readdirSync('.', { withFileTypes: true }).filter(
  ({ name }) => !UNTRACKED.includes(name),
);
const PATHS = TOP.flatMap((it) => [it.name, ...(it.isDirectory() ? below(it.name) : [])]).filter(
  (path) => !/\/(pkg|target)(\/|$)/.test(path),
);
const source = (pattern) =>
  PATHS.filter((path) => pattern.test(path))
    .map(read)
    .join('\n');

// In the README's order, since a page may use the files that an earlier one made.
const listed = readPage('README.md')
  .all('link')
  .flatMap(({ href }) => /^.*\.md/.exec(href) ?? []);
const PAGES = [...new Set(['README.md', ...listed])].map(readPage);

const spans = (page) => page.all('codespan').map(({ text }) => text);
const commands = (page) => [
  ...page.commands,
  ...spans(page).filter((text) => /^(caplab|cargo|node|npm|npx|pip) /.test(text)),
];

/** Expects that some things are `named`, and that each of them `exists`. */
function check(named, exists) {
  const all = PAGES.flatMap((page) => named(page).map((name) => [name, page]));
  expect(all).not.toEqual([]);
  const missing = all.filter(([name, page]) => !exists(name, page));
  expect.soft(missing.map(([name, page]) => `${page.path}: ${name}`)).toEqual([]);
}

/** The recordings that the manual takes for the reader's own. */
function record() {
  mkdirSync(scratch('scan'));
  for (const gain of [0.5, 2])
    for (const bias of [0.1, 0.4])
      simulated(
        `scan/gain_${gain}_bias_${bias}.csv`,
        `esn --nodes 3 --steps 500 --gain ${gain} --bias ${bias}`,
      );
  for (const name of ['300K', '320K', '340K', 'run'])
    simulated(`${name}.csv`, 'esn --nodes 3 --steps 500');
  const rows = caplab('simulate', 'esn', '--nodes', '16', '--steps', '800')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(','));
  const samples = rows.flatMap((row) => row.slice(1)).flatMap((node) => Array(4).fill(node));
  saved('input.csv', ['input', ...rows.map((row) => row[0])].join('\n'));
  saved('scope.csv', ['Ampl', ...samples].join('\n'));
}

test('every caplab command runs', () => {
  record();
  const lines = PAGES.flatMap((page) => [
    ...page.commands,
    // In a sentence, a command without options only names a subcommand.
    ...spans(page).map((text) => text.replace(/^(caplab( [a-z]+)+)( [A-Z:.]+)?$/, '$1 --help')),
  ]).filter((line) => line.startsWith('caplab '));
  expect(lines.length).toBeGreaterThan(20);
  // The paper's long records would take minutes.
  for (const line of new Set(lines)) shell(line.replace(/--steps \d{5,}/, '--steps 1000'));
}, 300_000);

test('the commands that install, build, test or measure have their scripts and options', () => {
  const { scripts } = JSON.parse(read('package.json'));
  const quotes = (file, words) => words.every((word) => RegExp(`['"]${word}['"]`).test(read(file)));
  const programs = {
    npm(words) {
      const [script, , ...parts] = words[0] === 'run' ? words.slice(1) : words;
      return script in scripts && quotes('bench/all.js', parts);
    },
    cargo([action, ...words]) {
      if (action === 'xtask') return quotes('xtask/src/main.rs', words);
      const own = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
      const help = execFileSync('cargo', [action, '--help'], { encoding: 'utf8' });
      const modules = words.filter((word) => word.endsWith('::')).map((word) => word.slice(0, -2));
      return (
        own.every((word) => !word.startsWith('--') || RegExp(`${word}[ \n]`).test(help)) &&
        modules.every((name) => existsSync(`tests/${own.at(-1)}/${name}.rs`))
      );
    },
    node: ([script]) => existsSync(script),
    pip: ([action, what]) =>
      action === 'install' &&
      (['.', 'git+ADDRESS'].includes(what) ||
        read('pyproject.toml').includes(`name = "${what.split('-')[0].replace('_', '-')}"`)),
  };
  check(
    (page) => commands(page).filter((line) => !line.startsWith('caplab ')),
    (line) => programs[line.split(' ')[0]]?.(line.split(' ').slice(1)),
  );
});

test('every link leads to a page, a heading or a lesson, and the README lists every page', () => {
  const anchor = ({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
  check(
    (page) =>
      [
        ...[...page.all('link'), ...page.all('image')].map(({ href }) => href),
        ...page.all('html').flatMap(({ text }) => /src="(.*?)"/.exec(text)?.[1] ?? []),
      ].filter((href) => !href.startsWith('https:')),
    (href, page) => {
      const [file, heading] = href.split('#');
      const path = file ? join(dirname(page.path), file) : page.path;
      if (!existsSync(path)) return false;
      return !heading || readPage(path).all('heading').map(anchor).includes(heading);
    },
  );
  check(
    (page) => page.text.match(/(?<=#learn=)\w+/g) ?? [],
    (name) => read('www/features/learn/list.ts').includes(`name: '${name}'`),
  );
  expect(listed).toEqual(expect.arrayContaining(below('docs').filter((to) => to.endsWith('.md'))));
});

test('every path of the repository exists', () => {
  const folders = new Set(PATHS.flatMap((path) => path.split('/').slice(0, -1)));
  const isPath = (text) =>
    /^[\w./*{},-]+$/.test(text) &&
    !text.startsWith('dist/') &&
    (/\w\.(rs|tsx?|js|py|toml|yml|html|md)$/.test(text) || folders.has(/^(.*?)\//.exec(text)?.[1]));
  check(
    (page) => spans(page).filter(isPath),
    (name) => PATHS.some((path) => `/${path}`.endsWith(`/${name.replace(/\/\*?$/, '')}`)),
  );
});

test('every flag is one of the command’s', () => {
  const helps = (words) => {
    const help = caplab(...words, '--help');
    const actions = /^Commands:\n(.*?)\n\n/ms.exec(help)?.[1].match(/(?<=^ {2})\S+/gm) ?? [];
    return [help, ...actions.flatMap((word) => (word === 'help' ? [] : helps([...words, word])))];
  };
  const flags = new Set(helps([]).flatMap((help) => help.match(/(?<=^ +(-\w, )?)--[\w-]+/gm)));
  check(
    (page) =>
      spans(page)
        .filter((text) => !commands(page).includes(text))
        .flatMap((text) => text.match(/--[a-z][\w-]*/g) ?? []),
    (flag) => flags.has(flag),
  );
});

test('every function, type, field and code is in the source', () => {
  const code = source(/^(?!tests\/).*\.(rs|tsx?|js|py)$/);
  const words = new Set([...code.match(/\w+/g), ...code.match(/\w[\w-]*/g)]);
  const definitions = {
    'docs/python.md': [source(/^python\/capacity_lab\/.*\.py$/), 'def'],
    'docs/rust.md': [source(/^src\/.*\.rs$/), 'pub fn'],
  };
  check(
    (page) => spans(page).flatMap((text) => text.match(/^\w+(?=\()|(?<=::)\w+$/g) ?? []),
    (name, page) => {
      const [text, keyword] = definitions[page.path] ?? [code, '(fn|def|function)'];
      return RegExp(`\\b${keyword} ${name}\\b`).test(text);
    },
  );
  // The reader's own columns and files have names too.
  const examples = ['docs/data.md', 'docs/studies.md'];
  const names = (text) =>
    /^[a-z_][a-z_-]+(\.(?!csv|svg|txt|json|html|rs|ts|js)[a-z_]+|::\w+)*$/i.test(text)
      ? text.split(/\.|::/)
      : [];
  check(
    (page) => (examples.includes(page.path) ? [] : spans(page).flatMap(names)),
    (name) => words.has(name) || PATHS.some((path) => path.split(/[/.]/).includes(name)),
  );
});

test('every label in italics is one of the page’s', () => {
  const code = source(/^(www\/.*\.tsx?|src\/systems\/.*\.rs)$/);
  check(
    (page) => page.all('em').flatMap(({ text }) => text.replace(/\s+/g, ' ').split(' → ')),
    (label) => code.includes(label),
  );
});
