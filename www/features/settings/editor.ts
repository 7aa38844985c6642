import type { Settings } from '../../engine/wasm';

/** The settings on show. They belong to the simulation or the recording in use. */
export interface Editor {
  settings: Settings;
  /** A field set to undefined returns to its default. */
  adjust: (change: Settings) => void;
}
