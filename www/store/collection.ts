// Things by id, each kept for as long as some part of the page holds its id.
import { effect } from '@preact/signals';

export type Id = number;

type Holder = () => (Id | undefined)[];

export class Collection<Item extends { id: Id }> {
  private readonly items = new Map<Id, Item>();
  private readonly holders = new Set<Holder>();
  private lastId = 0;

  /** An item never changes. Its id must be held before the next `await`, or it may be dropped. */
  add(content: Omit<Item, 'id'>): Item {
    const item = { ...content, id: ++this.lastId } as Item;
    this.items.set(item.id, item);
    return item;
  }

  get(id: Id | undefined): Item | undefined {
    return id === undefined ? undefined : this.items.get(id);
  }

  /** Keeps the items whose ids `holder` reads from its signals. Returns the way to let go. */
  hold(holder: Holder): () => void {
    this.holders.add(holder);
    const stop = effect(() => {
      holder();
      // The delay lets an id pass from one holder to another in two steps.
      return () => queueMicrotask(() => this.prune());
    });
    return () => {
      this.holders.delete(holder);
      stop();
    };
  }

  private prune(): void {
    const held = new Set([...this.holders].flatMap((holder) => holder()));
    for (const id of this.items.keys()) if (!held.has(id)) this.items.delete(id);
  }
}
