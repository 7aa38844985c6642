// Every result that the page has. The rest of the page's state refers to them by id.
import type { Result } from '../engine/result';
import { Collection, type Id } from './collection';

export interface StoredResult extends Result {
  id: Id;
}

export class Store {
  readonly results = new Collection<StoredResult>();
}
