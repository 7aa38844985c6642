// What putting like functions side by side saves of each module's download.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { run } from './sides.js';
import { count, percent, printTable } from './table.js';

run('cargo', ['xtask', 'unordered']);
const rows = ['engine', 'unpack'].map((name) => {
  const [plain = NaN, ordered = NaN] = ['target/unordered', 'www/pkg'].map(
    (folder) => gzipSync(readFileSync(`${folder}/${name}_bg.wasm`)).length,
  );
  const sizes = [plain, ordered].map((bytes) => `${count(bytes / 1000)} KB`);
  return [`\`${name}\``, ...sizes, percent(1 - ordered / plain)];
});
printTable(['Module, gzipped', 'In the generator’s order', 'Reordered', 'Saved'], rows);
