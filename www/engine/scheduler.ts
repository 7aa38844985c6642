// Decides when each job runs, and on which workers.
import { failure, type Failure } from '../protocol/failure';
import type { Job, RunEvent } from '../protocol/messages';
import { Bridge, Crash } from './bridge';

/** The most workers that share one job, and the most that each run a job of their own. */
const MAX_SHARING = 8;
const MAX_SINGLE = 6;
/** Jobs with more state values than this take turns, so that they do not fill the memory. */
const HEAVY = 4e6;

interface Order {
  job: Job;
  /**
   * A job that the user waits for is shared among `all` cores. The jobs of a sweep are many and
   * small, so each gets `one`. The two kinds have separate workers, and never wait for each other.
   */
  cores: 'all' | 'one';
  /** A job that is aborted while it waits never starts, and no event follows an abort. */
  signal?: AbortSignal;
  onStart?: () => void;
  onEvent: (event: RunEvent) => void;
}

interface Entry extends Order {
  signal: AbortSignal;
  heavy: boolean;
  settle: (outcome?: Promise<Failure | undefined>) => void;
}

function isHeavy(job: Job): boolean {
  if (!('source' in job)) return false;
  if ('files' in job.source) return job.source.files.some((file) => file.size > 10 * HEAVY);
  const { steps, nodes, channels } = job.source.simulation.parameters;
  return Number(steps) * Number(nodes ?? channels ?? 1) > HEAVY;
}

/** After a crash the job gets one more try, on new workers. */
async function attempt(bridge: Bridge, entry: Entry, retry = true): Promise<Failure | undefined> {
  try {
    return await bridge.run(entry.job, entry.signal, entry.onEvent);
  } catch (error) {
    if (!(error instanceof Crash)) throw error;
    if (entry.signal.aborted) return undefined;
    if (retry) return attempt(bridge, entry, false);
    return failure(
      `The analysis crashed twice (${error.message}). Your data and settings are kept. ` +
        'If the device is short of memory, use fewer rows, fewer states or a shorter search.',
    );
  }
}

export class Scheduler {
  private readonly idle: Record<Order['cores'], Bridge[]>;
  private readonly waiting = new Set<Entry>();
  private heavyRunning = false;

  constructor(module: WebAssembly.Module) {
    const cores = navigator.hardwareConcurrency || 2;
    this.idle = {
      all: [new Bridge(module, Math.min(cores, MAX_SHARING))],
      one: Array.from({ length: Math.min(cores, MAX_SINGLE) }, () => new Bridge(module, 1)),
    };
  }

  /** Jobs start in the order in which they came. Resolves with the failure, if there is one. */
  run({ signal = new AbortController().signal, ...order }: Order): Promise<Failure | undefined> {
    const heavy = order.cores === 'one' && isHeavy(order.job);
    return new Promise((settle) => {
      this.waiting.add({ ...order, signal, heavy, settle });
      this.advance();
    });
  }

  private advance(): void {
    for (const entry of this.waiting) {
      const { aborted } = entry.signal;
      const mayStart = !aborted && !(entry.heavy && this.heavyRunning);
      const bridge = mayStart ? this.idle[entry.cores].pop() : undefined;
      if (!aborted && !bridge) continue;
      this.waiting.delete(entry);
      entry.settle(bridge && this.occupy(bridge, entry));
    }
  }

  private async occupy(bridge: Bridge, entry: Entry): Promise<Failure | undefined> {
    this.heavyRunning ||= entry.heavy;
    try {
      entry.onStart?.();
      return await attempt(bridge, entry);
    } finally {
      if (entry.heavy) this.heavyRunning = false;
      this.idle[entry.cores].push(bridge);
      this.advance();
    }
  }
}
