// The rest of the engine, which the first view does without. `xtask/src/split.rs` lists what needs it.
import restUrl from '../pkg/engine_rest.wasm?url';
import { refuse } from '../protocol/failure';
import { firstPart } from './wasm';

let joined: WebAssembly.Module | undefined;
let joining: Promise<void> | undefined;

/** Its module, once this thread has it. */
export const restAtHand = (): WebAssembly.Module | undefined => joined;

async function join(): Promise<void> {
  const bytes = await (await fetch(restUrl)).arrayBuffer();
  joined = (await WebAssembly.instantiate(bytes, { first: firstPart })).module;
}

/** Throws a failure if it cannot be had. The next call then tries again. */
export function fetchRest(): Promise<void> {
  return (joining ??= join().catch(() => {
    joining = undefined;
    refuse(
      'The part of the page that does this could not be downloaded. Check the connection and try again, or reload the page.',
    );
  }));
}
