// Takes the place of spawn.ts in the single file, which carries the worker's code inside it.
import InlineWorker from '../worker/main.ts?worker&inline';

export const spawnWorker = (): Worker => new InlineWorker();
