// Workers for sweeps and lessons. Each runs whole jobs by itself, since those are many and small.
import { Crash, Pool } from './bridge';
import type { Job, RunEvent } from '../protocol/messages';

const MAX_LANES = 6;
/** Jobs with more state values than this take turns, so that they do not fill the memory. */
const HEAVY = 4e6;

function isHeavy(job: Job): boolean {
  if (!('source' in job)) return false;
  if ('files' in job.source) return job.source.files.some((file) => file.size > 10 * HEAVY);
  const { steps, nodes, channels } = job.source.simulation.parameters;
  return Number(steps) * Number(nodes ?? channels ?? 1) > HEAVY;
}

interface Ticket {
  heavy: boolean;
  signal: AbortSignal;
  admit: (pool?: Pool) => void;
}

export class Lanes {
  private readonly idle: Pool[];
  private waiting: Ticket[] = [];
  private heavyRunning = false;

  constructor(module: WebAssembly.Module) {
    const length = Math.min(navigator.hardwareConcurrency || 2, MAX_LANES);
    this.idle = Array.from({ length }, () => new Pool(module, 1));
  }

  /** Resolves with the reason if the job fails. One that is aborted while it waits never starts. */
  async run(
    job: Job,
    signal: AbortSignal,
    onEvent: (event: RunEvent) => void,
  ): Promise<string | undefined> {
    const heavy = isHeavy(job);
    const pool = await new Promise<Pool | undefined>((admit) => {
      this.waiting.push({ heavy, signal, admit });
      this.advance();
    });
    if (!pool) return undefined;
    try {
      return signal.aborted ? undefined : await pool.run(job, signal, onEvent);
    } catch (error) {
      if (!(error instanceof Crash)) throw error;
      return `This run crashed (${error.message}). If the device is short of memory, make it smaller.`;
    } finally {
      if (heavy) this.heavyRunning = false;
      this.idle.push(pool);
      this.advance();
    }
  }

  private advance(): void {
    this.waiting = this.waiting.filter(({ heavy, signal, admit }) => {
      const free = this.idle.length > 0 && !(heavy && this.heavyRunning);
      if (signal.aborted) {
        admit();
      } else if (free) {
        this.heavyRunning ||= heavy;
        admit(this.idle.pop());
      }
      return !signal.aborted && !free;
    });
  }
}
