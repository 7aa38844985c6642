// The studies that this browser keeps.
import type { JSX } from 'preact';
import { Drawer } from '../../components/Drawer';
import { counted } from '../../components/format';
import { pick } from '../../components/pick';
import type { StudyState } from './state';

interface Props {
  state: StudyState;
  attempt: (work: () => Promise<unknown>) => void;
}

export function Shelved({ state, attempt }: Props): JSX.Element {
  const studies = state.keeper.shelved.value;
  return (
    <Drawer
      name="studies"
      title="Studies"
      state={studies.length > 0 ? `${studies.length} kept` : 'none kept'}
      inUse={false}
    >
      <ul>
        {studies.map(({ record: { id, name, link, roster, keepsFiles }, revision }) => (
          <li key={id}>
            <button type="button" class="quiet" onClick={() => attempt(() => state.reopen(id))}>
              {name}
            </button>
            <button
              type="button"
              class="quiet"
              aria-label={`Delete ${name}`}
              onClick={() =>
                confirm(`Delete the study “${name}” from this browser?`) && void state.remove(id)
              }
            >
              Delete
            </button>
            <span class="hint">
              {link ? 'Simulated' : counted(roster.rows.length, keepsFiles ? 'kept file' : 'file')},{' '}
              {new Date(parseInt(revision)).toLocaleDateString()}
            </span>
          </li>
        ))}
      </ul>
      <div class="actions">
        <button
          type="button"
          class="quiet"
          onClick={() => pick('files', (files) => attempt(() => state.offer(files, 'wanted')))}
        >
          Open files as a study
        </button>
      </div>
      <p class="hint">That may be a saved study, saved reports, or recordings.</p>
    </Drawer>
  );
}
