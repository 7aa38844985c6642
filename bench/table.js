// Prints results as Markdown.

/** @type {(head: string[], rows: string[][]) => void} */
export function printTable(head, rows) {
  const lines = [head, ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  lines.splice(1, 0, `|${'---|'.repeat(head.length)}`);
  console.log(`${lines.join('\n')}\n`);
}

/** @type {(value: number) => string} */
export const count = (value) => Math.round(value).toLocaleString('en');
/** @type {(value: number) => string} */
export const seconds = (value) => `${value.toFixed(value < 1 ? 2 : value < 100 ? 1 : 0)} s`;
/** @type {(value: number) => string} */
export const times = (value) => `${value.toFixed(value < 3 ? 2 : value < 100 ? 1 : 0)}×`;
/** @type {(share: number) => string} */
export const percent = (share) => `${Math.round(100 * share)}%`;
/** @type {(bytes: number) => string} */
export const megabytes = (bytes) => `${count(bytes / 1e6)} MB`;
