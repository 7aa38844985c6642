// The messages between the page and its workers.
import type {
  Brief,
  Exhibit,
  Preview,
  Reading,
  Report,
  Settings,
  Simulation,
  SpikeSettings,
} from '../pkg/engine';

/** Files have an id so that the lead worker can keep their table from one run to the next. */
export interface FileSet {
  id: number | string;
  files: File[];
  /** For a neural recording. */
  spikes: SpikeSettings;
  reading: Reading;
}

export interface Analysis {
  source: FileSet | { simulation: Simulation };
  settings: Settings;
  /** Whether results are wanted before the final one. */
  partial?: boolean;
}

export type Job = Analysis | { exhibit: Exhibit } | { series: Simulation };

export type ToWorker =
  | { kind: 'lead'; module: WebAssembly.Module; helpers: MessagePort[]; lock: string }
  | { kind: 'help'; module: WebAssembly.Module; lead: MessagePort; lock: string }
  | { kind: 'run'; job: Job }
  | { kind: 'cancel' };

/** What happens in a run. The lead does one run at a time and ends each with `end`. */
export type RunEvent =
  | { kind: 'preview'; preview: Preview }
  | { kind: 'progress'; stage: string; share: number }
  | { kind: 'result'; report: Report; excerpt: Uint8Array; brief: Brief; final: boolean }
  | { kind: 'picture'; figure: Uint8Array; words: string }
  | { kind: 'file'; bytes: Uint8Array }
  | { kind: 'end'; error?: string };

export type FromWorker = RunEvent | { kind: 'alive' } | { kind: 'crash'; message: string };
