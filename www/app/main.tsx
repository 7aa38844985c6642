// Starts the page.
import { signal } from '@preact/signals';
import { render } from 'preact';
import { keepFocus } from '../components/focus';
import { followGestures } from '../components/Undo';
import { Scheduler } from '../engine/scheduler';
import { startEngine } from '../engine/wasm';
import { Keeper } from '../features/study/keeper';
import { Store } from '../store/store';
import { Address } from './address';
import { App } from './App';
import { Lab } from './lab';
import { momentOf } from './moment';
import { goOffline } from './offline';
import { BrowserStorage } from './storage';

async function start(root: HTMLElement): Promise<void> {
  const [store, scheduler] = [new Store(), new Scheduler(await startEngine())];
  const keeping = signal(true);
  const lab = new Lab(store, scheduler, new Keeper(keeping));
  const storage = new BrowserStorage(lab, keeping);
  await storage.start();
  await lab.study.start();
  const address = new Address(lab);
  address.lesson.subscribe((lesson) => (lab.study.paused.value = lesson !== undefined));
  followGestures(() => momentOf(lab));
  root.replaceChildren();
  render(<App {...{ lab, storage, address }} />, root);
  keepFocus();
  goOffline();
}

const root = document.getElementById('app') ?? document.body;
start(root).catch((error: unknown) => {
  const state = document.getElementById('state') ?? root;
  Object.assign(state, {
    className: 'alert',
    textContent: error instanceof Error ? error.message : String(error),
  });
  state.setAttribute('role', 'alert');
});
