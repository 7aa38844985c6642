// The messages between the page and its workers.
import type {
  Digest,
  Intake,
  LessonFigure,
  Opened,
  Preview,
  Reading,
  Report,
  Roster,
  Scores,
  Scoring,
  Settings,
  Simulation,
  SpikeSettings,
} from '../pkg/engine';
import type { Failure } from './failure';
import type { Packed } from './saved';

/** Files, and how they are read. The lead worker keeps the table of the last id that it read. */
export interface FileSource {
  id: number;
  files: File[];
  /** For a neural recording. */
  spikes: SpikeSettings;
  reading: Reading;
  /** Whether they are one recording whatever their names say. */
  pooled?: boolean;
}

/** How files are read and analysed. */
export interface Conditions {
  settings: Settings;
  /** Those on which the roles were chosen. */
  columns?: string[];
  reading: Reading;
  spikes: SpikeSettings;
}

export interface Analysis {
  source: FileSource | { simulation: Simulation };
  settings: Settings;
  /** The columns on which the roles in the settings were chosen, if they may be another table's. */
  columns?: string[];
  /** In the recording's place: a simulator, or else a network of its size, under its input and with its noise. */
  standIn?: { simulation?: Simulation };
  /** Whether results are wanted before the final one. */
  partial?: boolean;
  /** Whether the result is wanted as a saved report, which stays out of the page’s memory. */
  saved?: boolean;
}

export interface ScoringJob extends Pick<Analysis, 'source' | 'settings'> {
  scoring: Scoring;
  /** A second recording, for the generalisation rank. */
  similar?: File;
}

/** Files that are offered to a study. Unless they are `wanted`, they must look as if they belong to it. */
export interface Survey {
  offered: File[];
  roster: Roster;
  wanted: boolean;
}

export type Job =
  | Analysis
  | ScoringJob
  | Survey
  | { figure: LessonFigure }
  | { series: Simulation }
  | { savedIn: File }
  | { pieces: (string | Packed)[] }
  | { startOf: File; encoding?: string };

export type ToWorker =
  | { kind: 'lead'; module: WebAssembly.Module; helpers: MessagePort[]; lock: string }
  | { kind: 'help'; module: WebAssembly.Module; lead: MessagePort; lock: string }
  | { kind: 'run'; job: Job }
  | { kind: 'reader'; module?: WebAssembly.Module }
  | { kind: 'cancel' };

/** What happens in a run. */
export type RunEvent =
  | { kind: 'preview'; preview: Preview }
  | { kind: 'progress'; stage: string; share: number }
  | {
      kind: 'result';
      report: Report;
      excerpt: Uint8Array;
      digest: Digest;
      final: boolean;
      given: Settings;
    }
  | { kind: 'saved'; report: Packed; digest: Digest }
  | { kind: 'opened'; opened: Opened; reports: Packed[] }
  | { kind: 'roster'; roster: Roster; intake: Intake }
  | { kind: 'scores'; scores: Scores; final: boolean }
  | { kind: 'picture'; figure: unknown; words: string }
  | { kind: 'file'; bytes: Uint8Array }
  | { kind: 'study'; file: Blob }
  | { kind: 'text'; text: string };

/** The lead does one run at a time, and ends each with `end`. */
export type FromWorker =
  | RunEvent
  | { kind: 'end'; failure?: Failure }
  | { kind: 'alive' }
  | { kind: 'needs-reader' }
  | { kind: 'crash'; message: string };
