// Writes the open studies to the shelf as they change, and remembers what each tab has open.
import { computed, effect, signal, type ReadonlySignal } from '@preact/signals';
import { notice } from '../../components/save';
import { freshId, stamp, type Contents } from './record';
import { Conflict, DRAFT, Shelf, type Shelved } from './shelf';
import type { Study } from './study';

const KEY = 'capacity-lab studies';
/** Milliseconds between writes, while results keep coming. */
const PACE = 700;
const MOST_LEFT = 5;

/** The ids of the open studies, and the label of the open point. */
export type Place = Partial<Record<'swept' | 'recorded' | 'point', string>>;

function troubleOf(error: unknown, what: 'results' | 'recordings'): string {
  const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
  const cause = isFull ? 'The browser’s storage is full' : 'The browser’s storage cannot be used';
  const lost = what === 'results' ? 'the newest changes to this study are' : 'the recordings are';
  const remedy = what === 'results' ? 'Save the study as a file' : 'Keep them on your disk';
  return `${cause}, so ${lost} not kept. What it kept before is safe. ${remedy}${isFull ? ', or delete another study' : ''}.`;
}

export class Keeper {
  private readonly stored = signal<Shelved[]>([]);
  /** The last studies that this tab has left. They outlast storage that is full or off, and have their files. */
  private readonly left = signal<Contents[]>([]);
  readonly shelved = computed(() => {
    const stored = this.stored.value;
    const others = this.left.value.filter(
      ({ record }) => !stored.some((entry) => entry.record.id === record.id),
    );
    return [...others.map(({ record }) => ({ record, revision: record.id })), ...stored];
  });
  readonly deleted = signal<Contents[]>([]);
  /** Why a study is not kept as it stands, by its id. */
  readonly troubles = signal<Record<string, string | undefined>>({});
  /** Whether anything is still to be written. */
  readonly isBusy = signal(false);
  private readonly waiting = new Map<string, [Contents, Study?]>();
  private readonly followed: Study[] = [];
  private shelf?: Shelf;
  /** What the shelf has of each study. */
  private readonly written = new Map<string, Contents>();
  private writing?: Promise<void>;
  private hurry?: () => void;

  constructor(readonly active: ReadonlySignal<boolean>) {}

  /** Resolves with what this tab, or else any tab, had open. */
  async start(): Promise<Place> {
    try {
      const shelf = (this.shelf = new Shelf());
      effect(() => {
        if (this.active.value) return;
        this.written.clear();
        void shelf.clear().then(
          () => this.refresh(),
          () => undefined,
        );
      });
      addEventListener('focus', () => void this.refresh());
      addEventListener('visibilitychange', () => this.hurry?.());
      await this.refresh();
      return {
        ...(JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? '{}') as Place),
      };
    } catch {
      return {};
    }
  }

  remember(place: Place): void {
    const isKept = this.active.value;
    try {
      for (const storage of [sessionStorage, localStorage]) {
        if (isKept) storage.setItem(KEY, JSON.stringify(place));
        else storage.removeItem(KEY);
      }
    } catch {
      // The studies can still be opened from their list.
    }
  }

  /** Undefined if there is no such study. */
  async load(id: string): Promise<Contents | undefined> {
    await this.flush();
    const contents = await this.shelf?.load(id).catch(() => undefined);
    const own = this.left.value.find(({ record }) => record.id === id);
    if (!contents || (own && this.troubles.value[id])) return own;
    // A run that failed may have been unlucky, so it is tried again where that is possible.
    const canRun = contents.record.link !== undefined || contents.files.size > 0;
    const runs = contents.runs.filter((run) => run.result ?? (!canRun || run.under === undefined));
    this.written.set(id, { ...contents, runs });
    return {
      ...contents,
      runs,
      files: own ? new Map([...own.files, ...contents.files]) : contents.files,
    };
  }

  leave(contents: Contents): void {
    const others = this.left.peek().filter(({ record }) => record.id !== contents.record.id);
    if (contents.record.name) this.left.value = [contents, ...others].slice(0, MOST_LEFT);
  }

  /** Deletes these studies, and puts back any others that this tab has deleted. */
  async setDeleted(wanted: Contents[]): Promise<void> {
    const before = this.deleted.peek();
    if (wanted === before) return;
    this.deleted.value = wanted;
    const gone = wanted.filter((one) => !before.includes(one)).map(({ record }) => record.id);
    const back = before.filter((one) => !wanted.includes(one));
    this.left.value = [
      ...back,
      ...this.left.peek().filter(({ record }) => !gone.includes(record.id)),
    ];
    await this.flush();
    for (const id of gone) {
      await this.shelf?.remove(id).catch(() => undefined);
      this.written.delete(id);
    }
    for (const contents of back) if (this.active.peek()) this.keep(contents);
    await this.refresh();
    // There may be room now.
    for (const study of this.followed) this.keep(study.contents, study);
  }

  /** Keeps a study for as long as it has anything in it. */
  follow(study: Study): void {
    this.followed.push(study);
    effect(() => {
      if (this.active.value) this.keep(study.contents, study);
    });
  }

  private keep(contents: Contents, study?: Study): void {
    const { record, runs, files } = contents;
    const old = this.written.get(record.id);
    const isWritten =
      old?.runs === runs && old.files === files && stamp(old.record) === stamp(record);
    if (isWritten || record.roster.rows.length + runs.length === 0) return;
    this.waiting.set(record.id, [contents, study]);
    this.isBusy.value = true;
    this.writing ??= this.drain();
  }

  private async flush(): Promise<void> {
    this.hurry?.();
    await this.writing;
  }

  /** Whatever comes meanwhile is written in its turn, since a map is iterated as it grows. */
  private async drain(): Promise<void> {
    await Promise.resolve();
    for (const [id, [contents, study]] of this.waiting) {
      this.waiting.delete(id);
      if (this.active.peek()) await this.write(contents, study);
      if (study?.state.peek() !== 'running') continue;
      await new Promise<void>((resolve) => setTimeout((this.hurry = resolve), PACE));
    }
    [this.writing, this.isBusy.value] = [undefined, false];
  }

  private async write(contents: Contents, study?: Study): Promise<void> {
    const [{ shelf }, { id, name }] = [this, contents.record];
    let trouble: string | undefined = troubleOf(undefined, 'results');
    let what: 'results' | 'recordings' = 'results';
    try {
      await shelf?.save(contents);
      what = 'recordings';
      if (id !== DRAFT) await shelf?.saveFiles(contents);
      this.written.set(id, contents);
      if (shelf) trouble = undefined;
    } catch (error) {
      trouble = error instanceof Conflict ? undefined : troubleOf(error, what);
      if (error instanceof Conflict && study?.record.peek().id === id) {
        study.change({ id: freshId(), name: `${name} (copy)` });
        notice.value = {
          message: `Another tab has changed “${name}”, so this one goes on as a copy.`,
        };
      }
    }
    this.troubles.value = { ...this.troubles.peek(), [id]: trouble };
    if (id !== DRAFT) await this.refresh();
  }

  private async refresh(): Promise<void> {
    this.stored.value = (await this.shelf?.list().catch(() => undefined)) ?? [];
  }
}
