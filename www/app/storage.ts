// Keeps the set-up and the last results in this browser, so that a reload or a closed tab loses
// nothing. They are stored as a link and as saved reports, which every later release can open.
import { effect, type ReadonlySignal, type Signal } from '@preact/signals';
import { clear, createStore, delMany, getMany, keys, setMany } from 'idb-keyval';
import { theme, type Theme } from '../components/theme';
import type { Result } from '../engine/result';
import { allSystems, type Settings } from '../engine/wasm';
import { soundSettings } from '../protocol/settings';
import { fromLink, toLink } from '../sharing/link';
import { fromSaved, toSaved } from '../sharing/saved';
import type { Lab, Mode } from './lab';

const KEY = 'capacity-lab';
/** Milliseconds that a simulation's result has to stay before it is worth keeping. */
const QUIET = 800;

/** Tabs whose own results are kept for a reload. */
const TABS = 20;
const SLOTS = ['last', 'pinned', 'file'];

interface Choices {
  link: string;
  mode: Mode;
  /** The settings for recordings, and the names of those that belong to the last one. */
  data: Settings;
  own?: string[];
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

const isOff = (): boolean => localStorage.getItem(KEY) === 'off';

/** Each tab has its own copy of everything. A new tab starts from what any tab kept last. */
export class BrowserStorage {
  private database?: ReturnType<typeof createStore>;
  private tab = String(Date.now());

  constructor(
    private readonly lab: Lab,
    private readonly on: Signal<boolean>,
  ) {}

  /** Whether anything is being kept. That is one choice for all tabs. */
  get active(): ReadonlySignal<boolean> {
    return this.on;
  }

  keep(on: boolean): void {
    void quietly(() => localStorage.setItem(KEY, on ? '{}' : 'off'));
    this.on.value = on;
  }

  /** Brings back what was kept, and keeps all that follows. */
  async start(): Promise<void> {
    const { lab } = this;
    await quietly(() => this.restoreChoices());
    await quietly(() => this.restoreResults());
    addEventListener('storage', () => (this.on.value = !isOff()));
    effect(() => {
      const active = this.on.value;
      const text = JSON.stringify({
        link: toLink(lab.simulate.setup.value),
        mode: lab.mode.value,
        data: lab.data.settings.value,
        own: lab.data.own.value.length > 0 ? lab.data.own.value : undefined,
        theme: theme.value,
      } satisfies Choices);
      void quietly(() => {
        if (!active || isOff()) {
          sessionStorage.removeItem(KEY);
          return;
        }
        for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, text);
      });
    });
    this.follow('last', lab.display.result);
    this.follow('pinned', lab.display.pinned);
    this.follow('file', lab.fileResult);
  }

  /** Whatever is damaged takes its default. */
  private restoreChoices(): void {
    this.on.value = !isOff();
    const text = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
    if (text === null || isOff()) return;
    const { link, mode, data, own, ...look } = JSON.parse(text) as Record<keyof Choices, unknown>;
    theme.value = look.theme === 'light' || look.theme === 'dark' ? look.theme : 'system';
    const source = mode === 'data' ? mode : 'simulate';
    const names = Array.isArray(own) ? own.map(String) : [];
    this.lab.restore({ mode: source, data: soundSettings(data), own: names });
    this.lab.restore({ mode: source, setup: fromLink(String(link), allSystems()) });
  }

  private async restoreResults(): Promise<void> {
    const database = (this.database = createStore(KEY, 'results'));
    this.tab = sessionStorage.getItem(`${KEY} tab`) ?? this.tab;
    sessionStorage.setItem(`${KEY} tab`, this.tab);
    const all = (await keys(database)).map(String);
    const ours = SLOTS.map((slot) => `${slot} ${this.tab}`);
    const kept = await getMany<Kept | undefined>(
      ours.some((key) => all.includes(key)) ? ours : SLOTS,
      database,
    );
    const results: (Result | undefined)[] = [];
    for (const [place, entry] of kept.entries()) {
      await quietly(() => {
        const given = entry?.given && soundSettings(entry.given);
        results[place] = entry && { ...fromSaved(entry.report), given };
      });
    }
    const [shown, pinned, file] = results;
    this.lab.restoreResults({ shown, pinned, file });
    const tabs = [...new Set(all.flatMap((key) => key.split(' ').slice(1)))].sort();
    const gone = tabs
      .filter((tab) => tab !== this.tab)
      .slice(0, -TABS)
      .flatMap((tab) => SLOTS.map((slot) => `${slot} ${tab}`));
    await delMany(gone, database);
  }

  private follow(slot: string, results: ReadonlySignal<Result | undefined>): void {
    const [restored, names] = [results.peek(), [slot, `${slot} ${this.tab}`]];
    let hadOne = false;
    effect(() => {
      const [result, active, { database }] = [results.value, this.on.value, this];
      const isFirst = !hadOne;
      hadOne ||= !!result;
      if (!active) void quietly(() => clear(database));
      if (!active || result?.final === false) return undefined;
      const write = async (): Promise<void> => {
        if (isOff()) return;
        // A tab that never had one leaves another tab's alone.
        if (!result) return isFirst ? undefined : delMany(names, database);
        const kept: Kept = { report: toSaved(result), given: result.given };
        await setMany(
          names.map((name) => [name, kept]),
          database,
        );
      };
      const fleeting =
        result !== restored && slot === 'last' && result && 'simulation' in result.report.source;
      const timer = setTimeout(() => void quietly(write), fleeting ? QUIET : 0);
      return () => clearTimeout(timer);
    });
  }
}
