// Prints every table of docs/performance.md.
await import('./screening.js');
await import('./temporal.js');
