// Keeps the set-up and the last results in this browser, so that a reload or a closed tab loses
// nothing. They are stored as a link and as saved reports, which every later release can open.
import { computed, effect, signal, type ReadonlySignal, type Signal } from '@preact/signals';
import { clear, createStore, delMany, getMany, keys, setMany } from 'idb-keyval';
import { composition, fromPlain, toPlain, type PlainComposition } from '../components/panels';
import { theme, type Theme } from '../components/theme';
import type { Result } from '../engine/result';
import { allSystems, type Settings } from '../engine/wasm';
import { drive, soundDrive, USUAL_DRIVE, type Drive } from '../features/help/drive';
import { draft, soundDraft } from '../features/learn/hand-in';
import { soundSettings } from '../protocol/settings';
import { fromLink, toLink } from '../sharing/link';
import { fromSaved, toSaved } from '../sharing/saved';
import type { Lab, Mode } from './lab';

const KEY = 'capacity-lab';
/** Milliseconds that a simulation's result has to stay before it is worth keeping. */
const QUIET = 800;

/** Tabs whose own results are kept for a reload. */
const TABS = 20;
const RESULTS = ['last', 'pinned', 'file'];
const SLOTS = [...RESULTS, 'figure'];

interface Choices {
  link: string;
  mode: Mode;
  /** The settings for recordings, and the names of those that belong to the last one. */
  data: Settings;
  own?: string[];
  theme: Theme;
  drive?: Drive;
  answer?: typeof draft.value;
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

/** Whether no open tab has this id. If so, this tab holds it until it closes. Pages over plain HTTP cannot tell. */
const claim = (tab: string): Promise<boolean> =>
  new Promise((resolve) => {
    if (!('locks' in navigator)) {
      resolve(false);
      return;
    }
    const hold = (lock: Lock | null): Promise<never> | null => {
      resolve(!!lock);
      return lock && new Promise(() => undefined);
    };
    navigator.locks
      .request(`${KEY} ${tab}`, { ifAvailable: true }, hold)
      .catch(() => resolve(false));
  });

/** Each tab has its own copy of everything. A new tab starts from what any tab kept last. */
export class BrowserStorage {
  private database?: ReturnType<typeof createStore>;
  /** The writes that are still to be made. */
  readonly waiting = signal(0);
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
      const { settings, own } = lab.data.inUse.value;
      const text = JSON.stringify({
        link: toLink(lab.simulate.setup.value),
        mode: lab.mode.value,
        data: settings,
        own: own.length > 0 ? own : undefined,
        theme: theme.value,
        answer: draft.value,
        drive: drive.value === USUAL_DRIVE ? undefined : drive.value,
      } satisfies Choices);
      void quietly(() => {
        if (!active || isOff()) {
          sessionStorage.removeItem(KEY);
          return;
        }
        for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, text);
      });
    });
    const toKept = (result: Result): Kept => ({ report: toSaved(result), given: result.given });
    const restored = lab.display.result.peek();
    const isFleeting = (result: Result): boolean =>
      result !== restored && 'simulation' in result.report.source;
    this.follow('last', lab.display.result, toKept, (result) =>
      !result.final ? undefined : isFleeting(result) ? QUIET : 0,
    );
    this.follow('pinned', lab.display.pinned, toKept);
    this.follow('file', lab.fileResult, toKept);
    const figure = computed(() =>
      composition.value.panels.length > 0 ? composition.value : undefined,
    );
    this.follow('figure', figure, toPlain);
  }

  /** Whatever is damaged takes its default. */
  private restoreChoices(): void {
    this.on.value = !isOff();
    const text = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
    if (text === null || isOff()) return;
    const { link, mode, data, own, ...look } = JSON.parse(text) as Record<keyof Choices, unknown>;
    theme.value = look.theme === 'light' || look.theme === 'dark' ? look.theme : 'system';
    drive.value = soundDrive(look.drive);
    draft.value = soundDraft(look.answer);
    const source = mode === 'data' ? mode : 'simulate';
    const names = Array.isArray(own) ? own.map(String) : [];
    this.lab.restore({ mode: source, data: soundSettings(data), own: names });
    this.lab.restore({ mode: source, setup: fromLink(String(link), allSystems()) });
  }

  private async restoreResults(): Promise<void> {
    const database = (this.database = createStore(KEY, 'results'));
    // A duplicated tab has the other one's id. It starts from that tab's results, and goes on under an id of its own.
    const inherited = sessionStorage.getItem(`${KEY} tab`) ?? this.tab;
    if (await claim(inherited)) this.tab = inherited;
    else await claim(this.tab);
    sessionStorage.setItem(`${KEY} tab`, this.tab);
    const all = (await keys(database)).map(String);
    const ours = SLOTS.map((slot) => `${slot} ${inherited}`);
    const kept = await getMany<unknown>(
      ours.some((key) => all.includes(key)) ? ours : SLOTS,
      database,
    );
    const results: (Result | undefined)[] = [];
    for (const [place, entry] of (
      kept.slice(0, RESULTS.length) as (Kept | undefined)[]
    ).entries()) {
      await quietly(() => {
        const given = entry?.given && soundSettings(entry.given);
        results[place] = entry && { ...fromSaved(entry.report), given };
      });
    }
    const [shown, pinned, file] = results;
    this.lab.setResults({ shown, pinned, file });
    const figure = kept[RESULTS.length] as PlainComposition | undefined;
    await quietly(() => figure && (composition.value = fromPlain(figure)));
    const { held = [] } = 'locks' in navigator ? await navigator.locks.query() : {};
    const tabs = [...new Set(all.flatMap((key) => key.split(' ').slice(1)))].sort();
    const gone = tabs
      .filter((tab) => tab !== this.tab && !held.some(({ name }) => name === `${KEY} ${tab}`))
      .slice(0, -TABS)
      .flatMap((tab) => SLOTS.map((slot) => `${slot} ${tab}`));
    await delMany(gone, database);
  }

  /** An item is written once it has stayed for its `delay`, and never if it has none. */
  private follow<Item>(
    slot: string,
    items: ReadonlySignal<Item | undefined>,
    toKept: (item: Item) => unknown,
    delay: (item: Item) => number | undefined = () => 0,
  ): void {
    const names = [slot, `${slot} ${this.tab}`];
    let hadOne = false;
    effect(() => {
      const [item, active, { database }] = [items.value, this.on.value, this];
      const [isFirst, wait] = [!hadOne, item ? delay(item) : 0];
      hadOne ||= !!item;
      if (!active) void quietly(() => clear(database));
      if (!active || wait === undefined) return undefined;
      const write = async (): Promise<void> => {
        if (isOff()) return;
        // A tab that never had one leaves another tab's alone.
        if (!item) return isFirst ? undefined : delMany(names, database);
        const kept = toKept(item);
        await setMany(
          names.map((name) => [name, kept]),
          database,
        );
      };
      const count = (change: number): void =>
        void (this.waiting.value = this.waiting.peek() + change);
      let isDue = true;
      count(1);
      setTimeout(() => void quietly(() => isDue && write()).then(() => count(-1)), wait);
      return () => void (isDue = false);
    });
  }
}
