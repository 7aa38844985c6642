import { render } from 'preact';
import { Address } from './address';
import { Keeper } from './storage';
import { Lanes } from '../engine/scheduler';
import { goOffline } from './offline';
import init from '../pkg/engine';
import engineUrl from '../pkg/engine_bg.wasm?url';
import { Pool } from '../engine/bridge';
import { Runner } from '../store/display';
import { Lab } from './lab';
import { Sweeper } from '../features/study/state';
import { App } from './App';

/** Compiling from bytes works whatever content type the host sends. */
async function engine(): Promise<WebAssembly.Module> {
  const reply = await fetch(engineUrl).catch(() => undefined);
  if (!reply?.ok)
    throw new Error(
      'The engine could not be downloaded. Check the connection, and reload the page.',
    );
  const bytes = await reply.arrayBuffer();
  if (
    typeof WebAssembly !== 'object' ||
    typeof Worker !== 'function' ||
    !WebAssembly.validate(bytes)
  ) {
    throw new Error('This browser cannot run Capacity Lab. Update it, or use another.');
  }
  return WebAssembly.compile(bytes);
}

async function start(root: HTMLElement): Promise<void> {
  // The workers share the module.
  const module = await engine();
  await init({ module_or_path: module });
  const [lab, lanes] = [new Lab(new Runner(new Pool(module))), new Lanes(module)];
  const keeper = new Keeper(lab);
  await keeper.start();
  const address = new Address(lab);
  const sweeper = new Sweeper(lab, lanes, address);
  root.replaceChildren();
  render(<App {...{ lab, lanes, keeper, sweeper, address }} />, root);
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
