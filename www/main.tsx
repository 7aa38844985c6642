import { render } from 'preact';
import { Address } from './address';
import { Keeper } from './keeper';
import { Lanes } from './lanes';
import init from './pkg/engine';
import engineUrl from './pkg/engine_bg.wasm?url';
import { Pool } from './pool';
import { Runner } from './runner';
import { Lab } from './state';
import { Sweeper } from './sweeper';
import { App } from './ui/App';

async function start(root: HTMLElement): Promise<void> {
  // Compiling from bytes works whatever content type the host sends. The workers share the module.
  const module = await WebAssembly.compile(await (await fetch(engineUrl)).arrayBuffer());
  await init({ module_or_path: module });
  const lab = new Lab(new Runner(new Pool(module)));
  const keeper = new Keeper(lab);
  await keeper.start();
  const lanes = new Lanes(module);
  render(
    <App
      {...{ lab, lanes, keeper }}
      sweeper={new Sweeper(lab, lanes)}
      address={new Address(lab)}
    />,
    root,
  );
}

const root = document.getElementById('app') ?? document.body;
start(root).catch((error: unknown) => {
  render(
    <p class="alert" role="alert">
      The engine could not start ({String(error)}). Reload the page, in a current browser: Capacity
      Lab needs WebAssembly with SIMD.
    </p>,
    root,
  );
});
