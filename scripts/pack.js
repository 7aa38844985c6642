// Packs the engine that `npm run build` made as an npm tarball, and prints its path.
import { execSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const FOLDER = 'target/npm';
const { name, version, license } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync(FOLDER, { recursive: true, force: true });
execSync('npx tsc --project www/package', { stdio: 'inherit' });
for (const file of ['engine.js', 'engine_bg.wasm'])
  cpSync(`www/pkg/${file}`, `${FOLDER}/pkg/${file}`);
const libraries = '/// <reference lib="dom" />\n/// <reference lib="esnext" />\n';
writeFileSync(`${FOLDER}/pkg/engine.d.ts`, libraries + readFileSync('www/pkg/engine.d.ts', 'utf8'));
cpSync('www/package/README.md', `${FOLDER}/README.md`);
cpSync('LICENSE', `${FOLDER}/LICENSE`);
const manifest = {
  name,
  version,
  license,
  description: 'Information processing capacity of driven dynamical systems',
  type: 'module',
  exports: './package/index.js',
  // The versions that have `process.getBuiltinModule`.
  engines: { node: '^20.16.0 || >=22.3.0' },
};
writeFileSync(`${FOLDER}/package.json`, JSON.stringify(manifest, null, 2));
console.log(
  resolve(FOLDER, execSync('npm pack --silent', { cwd: FOLDER, encoding: 'utf8' }).trim()),
);
