// Each chart's menu: save it as a picture, or read its numbers.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Drawing } from '../engine/wasm';
import { Menu } from './Menu';
import { download, fileName, notice, savePng } from './save';

export function PlotMenu({ label, make }: { label: string; make: () => Drawing }): JSX.Element {
  const [rows, setRows] = useState<string[]>();
  const using = (use: (drawing: Drawing) => void) => (): void => {
    const drawing = make();
    if (drawing.isEmpty) notice.value = { message: drawing.rows().join() };
    else use(drawing);
    drawing.free();
  };
  const name = fileName(label);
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
        <button
          type="button"
          onClick={using((drawing) => download(`${name}.svg`, drawing.svg(), 'image/svg+xml'))}
        >
          Save as SVG
        </button>
        <button type="button" onClick={using((drawing) => savePng(drawing, `${name}.png`))}>
          Save as PNG
        </button>
        <button type="button" onClick={using((drawing) => setRows(drawing.rows()))}>
          Show as a table
        </button>
      </Menu>
      {rows && (
        <dialog
          aria-label={label}
          ref={(dialog) => {
            if (dialog?.open === false) dialog.showModal();
          }}
          onClose={() => setRows(undefined)}
        >
          <form method="dialog">
            <h3>{label}</h3>
            <button class="button">Close</button>
          </form>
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
        </dialog>
      )}
    </>
  );
}
