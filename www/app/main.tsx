// Starts the page.
import { computed } from '@preact/signals';
import { render } from 'preact';
import { Scheduler } from '../engine/scheduler';
import { startEngine } from '../engine/wasm';
import { StudyState } from '../features/study/state';
import { Store } from '../store/store';
import { Address } from './address';
import { App } from './App';
import { Lab } from './lab';
import { goOffline } from './offline';
import { BrowserStorage } from './storage';

async function start(root: HTMLElement): Promise<void> {
  const [store, scheduler] = [new Store(), new Scheduler(await startEngine())];
  const lab = new Lab(store, scheduler);
  const storage = new BrowserStorage(lab);
  await storage.start();
  const address = new Address(lab);
  const inLesson = computed(() => address.lesson.value !== undefined);
  const study = new StudyState(store, scheduler, lab, inLesson);
  root.replaceChildren();
  render(<App {...{ lab, storage, study, address }} />, root);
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
