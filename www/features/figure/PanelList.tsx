// The figure's panels: their order, titles and labels.
import type { JSX } from 'preact';
import { Field, TextEntry } from '../../components/fields';
import { compose, composition, type Panel } from '../../components/panels';

export function PanelList(): JSX.Element {
  return (
    <>
      {composition.value.panels.map((panel, index) => (
        <Entry key={panel.drawing} {...{ panel, index }} />
      ))}
    </>
  );
}

function Entry({ panel, index }: { panel: Panel; index: number }): JSX.Element {
  const letter = `(${String.fromCharCode(97 + index)})`;
  const [x, y] = panel.drawing.titles();
  const others = (): Panel[] => composition.value.panels.filter((other) => other !== panel);
  const place = (at: number, placed: Panel): void => {
    compose({ panels: [...others().slice(0, at), placed, ...others().slice(at)] });
  };
  const text = (name: 'title' | 'x' | 'y', label: string, placeholder?: string): JSX.Element => (
    <Field label={label}>
      <TextEntry
        label={`${label} of ${letter}`}
        value={panel[name]}
        placeholder={placeholder}
        onCommit={(typed) => place(index, { ...panel, [name]: typed || undefined })}
      />
    </Field>
  );
  return (
    <fieldset>
      <legend>
        {letter} {panel.label}
      </legend>
      {text('title', 'Title', 'none')}
      {text('x', 'x axis', x)}
      {text('y', 'y axis', y)}
      <div class="actions">
        {index > 0 && (
          <button
            type="button"
            class="quiet"
            aria-label={`Move up ${letter}`}
            onClick={() => place(index - 1, panel)}
          >
            Move up
          </button>
        )}
        <button
          type="button"
          class="quiet"
          aria-label={`Remove ${letter}`}
          onClick={() => compose({ panels: others() })}
        >
          Remove
        </button>
      </div>
    </fieldset>
  );
}
