// Starts a worker. Its code is part of the page's own, and it fetches nothing, since Firefox would not answer
// it from the offline copy. It starts from a blob, and so falls under the page's security policy.
import InlineWorker from '../worker/main.ts?worker&inline';

export const spawnWorker = (): Worker => new InlineWorker();
