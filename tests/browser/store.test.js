// The store and the choice between requests, which need no browser.
import { signal } from '@preact/signals';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Newest } from '../../www/engine/newest.ts';
import { Collection } from '../../www/store/collection.ts';

test('an item stays while anyone holds its id, and no longer', async () => {
  const items = new Collection();
  const [shown, pinned] = [signal(), signal()];
  items.hold(() => [shown.value]);
  const release = items.hold(() => [pinned.value]);
  const [a, b, stray] = ['a', 'b', 'stray'].map((name) => items.add({ name }).id);
  const left = async () => {
    await Promise.resolve();
    return [a, b, stray].flatMap((id) => items.get(id)?.name ?? []);
  };
  shown.value = a;
  // For a moment nobody holds a.
  shown.value = b;
  pinned.value = a;
  expect(await left()).toEqual(['a', 'b']);
  shown.value = a;
  expect(await left()).toEqual(['a']);
  shown.value = undefined;
  expect(await left()).toEqual(['a']);
  release();
  expect(await left()).toEqual([]);
});

test('work gets its grace, and then only the newest request starts', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const [requests, started] = [new Newest(), {}];
  const request = (name) =>
    requests.request((signal) => new Promise((end) => (started[name] = { signal, end })), 200);
  const running = () => Object.keys(started).filter((name) => !started[name].signal.aborted);

  ['a', 'b', 'c'].forEach(request);
  await vi.advanceTimersByTimeAsync(199);
  expect([running(), requests.overtaken]).toEqual([['a'], true]);
  await vi.advanceTimersByTimeAsync(1);
  expect([running(), requests.overtaken]).toEqual([['c'], false]);

  // The late end of aborted work changes nothing, but the end of the work in hand makes way.
  request('d');
  started.a.end();
  await vi.advanceTimersByTimeAsync(1);
  expect(running()).toEqual(['c']);
  started.c.end();
  await vi.advanceTimersByTimeAsync(1);
  expect(running()).toEqual(['d']);

  request('e');
  requests.stop();
  await vi.advanceTimersByTimeAsync(1000);
  expect([Object.keys(started), running()]).toEqual([['a', 'c', 'd'], []]);
});
