// A worker's entry point. Its first message makes it the lead or a helper.
import { Helper, initSync, onPanic } from '../pkg/engine';
import type { FromWorker, ToWorker } from '../protocol/messages';
import { takeReader } from './formats';
import { Lead } from './lead';
import { release } from './memory';

const post = (message: FromWorker): void => self.postMessage(message);
const crash = (reason: unknown): void => post({ kind: 'crash', message: String(reason) });

function start(module: WebAssembly.Module, lock: string): void {
  initSync({ module });
  onPanic(crash);
  // A worker that the browser kills sends nothing, but its lock is released.
  if ('locks' in navigator) {
    const holdForever = (): Promise<never> => new Promise(() => post({ kind: 'alive' }));
    navigator.locks.request(lock, holdForever).catch(() => undefined);
  }
}

let lead: Lead | undefined;

self.onunhandledrejection = (event) => crash(event.reason);
self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  switch (data.kind) {
    case 'lead':
      start(data.module, data.lock);
      lead = new Lead(data.helpers, post);
      break;
    case 'help': {
      start(data.module, data.lock);
      const helper = new Helper();
      data.lead.onmessage = (task: MessageEvent<Uint8Array>) => {
        const sums = helper.run(task.data);
        release(task.data);
        data.lead.postMessage(sums, [sums.buffer]);
      };
      break;
    }
    case 'run':
      void lead?.run(data.job);
      break;
    case 'reader':
      takeReader(data.module);
      break;
    case 'cancel':
      lead?.cancel();
  }
};
