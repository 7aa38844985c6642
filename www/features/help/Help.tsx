// The guide and the manual, which are fetched when they are opened.
import type { ComponentType, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { help, type Topic } from '../../components/Defined';
import { Dialog } from '../../components/Dialog';
import type { Scheduler } from '../../engine/scheduler';
import { failure } from '../../protocol/failure';

interface Props {
  scheduler: Scheduler;
}

type View = ComponentType<Props>;

const VIEWS: Record<Topic, () => Promise<{ default: View }>> = {
  'Plan an experiment': () => import('./Guide'),
  Glossary: () => import('./Manual'),
  Manual: () => import('./Manual'),
};

export const TOPICS = Object.keys(VIEWS) as Topic[];

const UNLOADED = failure('This could not be loaded. Check the connection, and reload the page.');

export function Help(props: Props): JSX.Element | null {
  const { topic } = help.value ?? {};
  const [loaded, setLoaded] = useState<{ of: Topic; View?: View }>();
  useEffect(() => {
    if (!topic) return undefined;
    let isWanted = true;
    VIEWS[topic]().then(
      (module) => isWanted && setLoaded({ of: topic, View: module.default }),
      () => isWanted && setLoaded({ of: topic }),
    );
    return () => void (isWanted = false);
  }, [topic]);
  if (!topic) return null;
  return (
    <Dialog title={topic} class="help" onClose={() => (help.value = undefined)}>
      {loaded?.of !== topic ? (
        'Loading…'
      ) : loaded.View ? (
        <loaded.View {...props} />
      ) : (
        <Alert failure={UNLOADED} />
      )}
    </Dialog>
  );
}
