// Starts a worker. One that starts from a blob falls under the page's security policy, whereas one
// from a file would have none.
import workerUrl from '../worker/main.ts?worker&url';

const starter = `import ${JSON.stringify(new URL(workerUrl, location.href))};`;
const starterUrl = URL.createObjectURL(new Blob([starter], { type: 'text/javascript' }));

export const spawnWorker = (): Worker => new Worker(starterUrl, { type: 'module' });
