// Each chart's menu: add it to the figure, save it as a picture, or read its numbers.
import { createContext, type JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Drawing } from '../engine/wasm';
import { Dialog } from './Dialog';
import { Menu } from './Menu';
import { compose, composition } from './panels';
import { savePicture, type Picture } from './pictures';
import { fileName, notice } from './save';

/** Device pixels in each CSS pixel of a PNG: about 380 dpi across a journal's page. */
const PNG_SCALE = 4;

/** Whether the charts within may still change. A picture would not say so, so none is made. */
export const Provisional = createContext(false);

export function PlotMenu({ label, make }: { label: string; make: () => Drawing }): JSX.Element {
  const [rows, setRows] = useState<string[]>();
  const isProvisional = useContext(Provisional);
  const using = (use: (drawing: Drawing) => void) => (): void => {
    const drawing = make();
    if (drawing.isEmpty) notice.value = { message: drawing.rows().join() };
    else use(drawing);
    drawing.free();
  };
  const save = async (kind: Picture, svg: string): Promise<void> => {
    const failure = await savePicture(fileName(label), kind, svg, PNG_SCALE);
    if (failure) notice.value = failure;
  };
  const add = (): void =>
    compose({ panels: [...composition.value.panels, { label, drawing: make() }] });
  return (
    <>
      <Menu
        class="icon"
        label="Save or read this chart"
        title={
          <svg viewBox="0 0 16 16" aria-hidden="true">
            <path d="M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10" />
          </svg>
        }
      >
        <button type="button" disabled={isProvisional} onClick={using(add)}>
          Add to the figure
        </button>
        {(['svg', 'png', 'pdf'] as const).map((kind) => (
          <button
            key={kind}
            disabled={isProvisional}
            type="button"
            onClick={using((drawing) => void save(kind, drawing.svg()))}
          >
            Save as {kind.toUpperCase()}
          </button>
        ))}
        <button type="button" onClick={using((drawing) => setRows(drawing.rows()))}>
          Show as a table
        </button>
      </Menu>
      {rows && (
        <Dialog title={label} onClose={() => setRows(undefined)}>
          <div class="scroller" tabIndex={0}>
            <table>
              <tbody>
                {rows.map((row, index) => {
                  const [head, ...cells] = row.split('\n');
                  return (
                    <tr key={index}>
                      <th scope="row">{head}</th>
                      {cells.map((cell, place) => (
                        <td key={place}>{cell}</td>
                      ))}
                    </tr>
                  );
                })}
              </tbody>
            </table>
          </div>
        </Dialog>
      )}
    </>
  );
}
