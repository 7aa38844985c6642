// The table of a study's files and their parameters, to be corrected by hand.
import type { JSX } from 'preact';
import { Dialog } from '../../components/Dialog';
import { Select, TextEntry } from '../../components/fields';
import type { Quantity, Row, Use } from '../../engine/wasm';
import type { Study } from './study';

const USES: [Use, string][] = [
  ['recording', 'recording'],
  ['input', 'input'],
  ['unused', 'left out'],
];

const amended = <Item,>(items: Item[], place: number, change: Partial<Item>): Item[] =>
  items.map((item, index) => (index === place ? { ...item, ...change } : item));

interface Props {
  study: Study;
  onRemove: (row: Row) => void;
  onClose: () => void;
}

export function FileTable({ study, onRemove, onClose }: Props): JSX.Element {
  const { roster } = study.record.value;
  const { parameters, rows } = roster;
  const setRow = (place: number, change: Partial<Row>): void =>
    study.change({ roster: { ...roster, rows: amended(rows, place, change) } });
  const setColumns = (all: Quantity[]): void =>
    study.change({ roster: { ...roster, parameters: all } });
  const isTaken = (name: string, besides?: number): boolean =>
    parameters.some(
      (other, at) => at !== besides && other.name.toLowerCase() === name.toLowerCase(),
    );
  const freeName = (number: number): string =>
    isTaken(`parameter ${number}`) ? freeName(number + 1) : `parameter ${number}`;
  const columns = [...parameters.entries()];
  return (
    <Dialog title="Files and parameters" class="files" undoes onClose={onClose}>
      <p class="hint">
        A value may have a unit, as in 400 mV. An input drives the recordings that agree with it in
        the values that it has. Changes apply at once.
      </p>
      <div class="scroller" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th>File</th>
              <th>Use</th>
              {columns.map(
                ([column, { name, removed }]) =>
                  !removed && (
                    <th key={column}>
                      <TextEntry
                        label={`Name of ${name}`}
                        value={name}
                        check={(text) =>
                          isTaken(text, column)
                            ? { message: 'Another parameter has this name.' }
                            : undefined
                        }
                        onCommit={(text) =>
                          setColumns(amended(parameters, column, { name: text || name }))
                        }
                      />
                      <button
                        type="button"
                        class="quiet"
                        aria-label={`Remove ${name}`}
                        onClick={() => setColumns(amended(parameters, column, { removed: true }))}
                      >
                        ✕
                      </button>
                    </th>
                  ),
              )}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, place) => (
              <tr key={place}>
                <th scope="row">
                  <button
                    type="button"
                    class="quiet"
                    aria-label={`Remove ${row.name}`}
                    onClick={() => onRemove(row)}
                  >
                    ✕
                  </button>{' '}
                  {row.name}
                </th>
                <td>
                  <Select
                    label={`Use of ${row.name}`}
                    options={USES}
                    value={row.role}
                    onChange={(role) => setRow(place, { role })}
                  />
                </td>
                {columns.map(
                  ([column, { name, removed }]) =>
                    !removed && (
                      <td key={column}>
                        <TextEntry
                          label={`${name} of ${row.name}`}
                          value={row.values[column]}
                          onCommit={(text) =>
                            setRow(place, {
                              values: parameters.map((_, at) =>
                                at === column ? text : (row.values[at] ?? ''),
                              ),
                              typed: true,
                            })
                          }
                        />
                      </td>
                    ),
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="actions">
        <button
          type="button"
          class="quiet"
          onClick={() =>
            setColumns([
              ...parameters,
              { name: freeName(parameters.length + 1), found: '', removed: false },
            ])
          }
        >
          Add a parameter
        </button>
        {columns.map(
          ([column, { name, removed }]) =>
            removed && (
              <button
                key={column}
                type="button"
                class="quiet"
                onClick={() => setColumns(amended(parameters, column, { removed: false }))}
              >
                Bring back {name}
              </button>
            ),
        )}
      </div>
    </Dialog>
  );
}
