// The studies in the browser's storage. Each write is one transaction, so that one that fails changes nothing.
import { clear, createStore, promisifyRequest } from 'idb-keyval';
import {
  freshId,
  soundOrigin,
  soundRecord,
  type Contents,
  type Run,
  type StudyRecord,
} from './record';

type Kind = 'record' | 'run' | 'file';

/** The simulator's sweep that has no name. Tabs share it, since a run is known by what was run. */
export const DRAFT = 'sweep';

/** Another tab has changed the study since this one read it. */
export class Conflict extends Error {}

const range = (...start: [Kind, string?]): IDBKeyRange => IDBKeyRange.bound(start, [...start, []]);

const all = <Item>(store: IDBObjectStore, keys: IDBKeyRange): Promise<Item[]> =>
  promisifyRequest(store.getAll(keys) as IDBRequest<Item[]>);

async function namesIn(store: IDBObjectStore, kind: Kind, id: string): Promise<string[]> {
  const keys = await promisifyRequest(store.getAllKeys(range(kind, id)));
  return keys.map((key) => (key as string[])[2] ?? '');
}

/** An item never changes, so only new ones are written. */
async function mirror(
  store: IDBObjectStore,
  kind: Kind,
  id: string,
  items: Map<string, unknown>,
): Promise<void> {
  const stored = new Set(await namesIn(store, kind, id));
  for (const name of stored) if (!items.has(name)) store.delete([kind, id, name]);
  for (const [name, item] of items) if (!stored.has(name)) store.put(item, [kind, id, name]);
}

export interface Shelved {
  record: StudyRecord;
  /** It is new with each write, and starts with the time. */
  revision: string;
}

export class Shelf {
  private readonly use = createStore('capacity-lab studies', 'studies');
  private readonly revisions = new Map<string, string>();

  /** The newest first, without any that this release cannot read. */
  async list(): Promise<Shelved[]> {
    const stored = await this.use('readonly', (store) => all<Shelved>(store, range('record')));
    const sound = stored.flatMap((entry) => {
      try {
        return [{ record: soundRecord(entry.record), revision: entry.revision }];
      } catch {
        return [];
      }
    });
    return sound
      .filter(({ record }) => record.id !== DRAFT)
      .sort((a, b) => (a.revision < b.revision ? 1 : -1));
  }

  load(id: string): Promise<Contents | undefined> {
    return this.use('readonly', async (store) => {
      const [[entry], runs, prints, files] = await Promise.all([
        all<Shelved>(store, range('record', id)),
        all<Run>(store, range('run', id)),
        namesIn(store, 'file', id),
        all<Blob>(store, range('file', id)),
      ]);
      if (!entry) return undefined;
      this.revisions.set(id, entry.revision);
      return {
        record: soundRecord(entry.record),
        runs: runs.map((run) => ({ ...run, ...soundOrigin(run) })),
        files: new Map(files.map((file, index) => [prints[index] ?? '', file])),
      };
    });
  }

  /** Without the recordings. */
  async save({ record, runs }: Contents): Promise<void> {
    const [{ id }, revision] = [record, freshId()];
    await this.write(async (store) => {
      const [entry] = await all<Shelved>(store, range('record', id));
      if (entry && id !== DRAFT && entry.revision !== this.revisions.get(id)) throw new Conflict();
      store.put({ record, revision } satisfies Shelved, ['record', id]);
      await mirror(store, 'run', id, new Map(runs.map((run) => [run.id, run])));
    });
    this.revisions.set(id, revision);
  }

  saveFiles({ record, files }: Contents): Promise<void> {
    return this.write((store) =>
      mirror(store, 'file', record.id, record.keepsFiles ? files : new Map<string, Blob>()),
    );
  }

  remove(id: string): Promise<void> {
    return this.write((store) => {
      for (const kind of ['record', 'run', 'file'] as const) store.delete(range(kind, id));
    });
  }

  clear(): Promise<void> {
    return clear(this.use);
  }

  private write(work: (store: IDBObjectStore) => Promise<void> | void): Promise<void> {
    return this.use('readwrite', async (store) => {
      const ended = promisifyRequest(store.transaction);
      try {
        await work(store);
      } catch (error) {
        ended.catch(() => undefined);
        if (!store.transaction.error) store.transaction.abort();
        throw store.transaction.error ?? error;
      }
      await ended;
    });
  }
}
