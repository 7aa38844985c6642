// The guide and the glossary, which are fetched when they are opened.
import { signal } from '@preact/signals';
import type { ComponentType, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { Dialog } from '../../components/Dialog';
import type { Scheduler } from '../../engine/scheduler';
import { failure } from '../../protocol/failure';

interface Props {
  scheduler: Scheduler;
}

interface Topic {
  title: string;
  load: () => Promise<{ default: ComponentType<Props> }>;
}

export const GUIDE: Topic = { title: 'Plan an experiment', load: () => import('./Guide') };
export const TOPICS = [GUIDE, { title: 'Glossary', load: () => import('./Glossary') }];

/** The one that is open. */
export const topic = signal<Topic | undefined>(undefined);

const UNLOADED = failure('This could not be loaded. Check the connection, and reload the page.');

export function Help(props: Props): JSX.Element | null {
  const open = topic.value;
  const [loaded, setLoaded] = useState<{ of: Topic; View?: ComponentType<Props> }>();
  useEffect(() => {
    open?.load().then(
      (module) => setLoaded({ of: open, View: module.default }),
      () => setLoaded({ of: open }),
    );
  }, [open]);
  if (!open) return null;
  return (
    <Dialog title={open.title} class="help" onClose={() => (topic.value = undefined)}>
      {loaded?.of !== open ? (
        'Loading…'
      ) : loaded.View ? (
        <loaded.View {...props} />
      ) : (
        <Alert failure={UNLOADED} />
      )}
    </Dialog>
  );
}
