// The manual's pages, and the commands that they show.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import { marked } from 'marked';
import { COMMAND, scratch } from './harness.js';

/** `all(type)` gives the page's tokens of one type, in order. */
export function readPage(path) {
  const [text, tokens] = [readFileSync(path, 'utf8'), []];
  marked.walkTokens(marked.lexer(text), (token) => void tokens.push(token));
  const all = (type) => tokens.filter((token) => token.type === type);
  const lines = (lang) =>
    all('code')
      .filter((block) => block.lang === lang)
      .flatMap((block) => block.text.replace(/\\\n/g, '').split('\n'));
  const commands = [
    ...lines('sh').map((line) => line.replace(/\s+#.*/, '')),
    ...lines('matlab').flatMap((line) => /system\("(.*)"\)/.exec(line)?.[1] ?? []),
  ];
  return { path, text, all, commands };
}

/** Runs a line as a reader would, in the scratch folder. */
export function shell(line) {
  const env = { ...process.env, PATH: dirname(resolve(COMMAND)) + delimiter + process.env.PATH };
  const options = { cwd: scratch(''), env, encoding: 'utf8', maxBuffer: 1e9, stdio: 'pipe' };
  return execFileSync('bash', ['-o', 'pipefail', '-c', line], options);
}
