// Keeps the set-up and the last results in this browser, so that a reload or a closed tab loses
// nothing. They are stored as a link and as saved reports, which every later release can open.
import { effect, signal, type ReadonlySignal } from '@preact/signals';
import { clear, createStore, del, getMany, set } from 'idb-keyval';
import { theme, type Theme } from '../components/theme';
import type { Result } from '../engine/result';
import { allSystems, type Settings } from '../engine/wasm';
import { fromLink, toLink } from '../sharing/link';
import { fromSaved, toSaved } from '../sharing/saved';
import type { Lab, Mode } from './lab';

const KEY = 'capacity-lab';
/** Milliseconds that a simulation's result has to stay before it is worth keeping. */
const QUIET = 800;

interface Choices {
  link: string;
  mode: Mode;
  /** The settings for recordings. */
  data: Settings;
  theme: Theme;
}

interface Kept {
  report: string;
  /** The settings as they were asked for. */
  given?: Settings;
}

/** Storage may be full, switched off or damaged. The page then works without it. */
async function quietly(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    console.warn('The browser’s storage is not being used:', error);
  }
}

export class BrowserStorage {
  /** Whether anything is being kept. */
  readonly active = signal(true);
  private database?: ReturnType<typeof createStore>;

  constructor(private readonly lab: Lab) {}

  /** Brings back what was kept, and keeps all that follows. */
  async start(): Promise<void> {
    const { lab } = this;
    await quietly(() => {
      const text = localStorage.getItem(KEY);
      if (text === 'off') this.active.value = false;
      if (text === null || text === 'off') return;
      const { link, mode, data, ...look } = JSON.parse(text) as Choices;
      theme.value = look.theme;
      lab.restore({ mode, data, setup: fromLink(link, allSystems()) });
    });
    await quietly(async () => {
      this.database = createStore(KEY, 'results');
      const kept = await getMany<Kept | undefined>(['last', 'pinned'], this.database);
      const [shown, pinned] = kept.map(
        (entry) => entry && { ...fromSaved(entry.report), given: entry.given },
      );
      lab.restoreResults({ shown, pinned });
    });
    effect(() => {
      const choices: Choices = {
        link: toLink(lab.simulate.setup.value),
        mode: lab.mode.value,
        data: lab.data.settings.value,
        theme: theme.value,
      };
      const text = this.active.value ? JSON.stringify(choices) : 'off';
      void quietly(() => localStorage.setItem(KEY, text));
    });
    this.follow('last', lab.display.result);
    this.follow('pinned', lab.display.pinned);
  }

  private follow(key: string, results: ReadonlySignal<Result | undefined>): void {
    let stored = results.peek();
    effect(() => {
      const [result, active, { database }] = [results.value, this.active.value, this];
      if (!active) {
        stored = undefined;
        void quietly(() => clear(database));
      }
      if (!active || result === stored || result?.final === false) return undefined;
      const write = (): Promise<void> => {
        stored = result;
        return result
          ? set(key, { report: toSaved(result), given: result.given } satisfies Kept, database)
          : del(key, database);
      };
      const fleeting = key === 'last' && result && 'simulation' in result.report.source;
      const timer = setTimeout(() => void quietly(write), fleeting ? QUIET : 0);
      return () => clearTimeout(timer);
    });
  }
}
