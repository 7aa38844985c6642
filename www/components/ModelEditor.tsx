// The text of a model, with its equations typeset and any fault at its place.
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { titleOf } from '../engine/setup';
import { describeModel, exampleModels } from '../engine/wasm';
import { help } from './Defined';
import { Dialog } from './Dialog';
import { Select } from './fields';
import type { Typeset } from './Typeset';
import './editor.css';

/** Milliseconds without a keystroke after which a sound model runs. */
const PAUSE = 350;
/** The characters that are shown to either side of a fault. */
const AROUND = 17;

interface Props {
  model: string;
  /** An example starts `afresh`. */
  onChange: (model: string, afresh: boolean) => void;
}

export function ModelEditor({ model, onChange }: Props): JSX.Element {
  const [isLarge, setLarge] = useState(false);
  const examples = useMemo(exampleModels, []);
  return (
    <div class="model">
      <Select
        label="Example"
        options={[
          ['', 'Start from an example…'],
          ...examples.map((text): [string, string] => [text, titleOf(text) ?? '']),
        ]}
        value={examples.includes(model) ? model : ''}
        onChange={(text) => text && onChange(text, true)}
      />
      {isLarge ? (
        <Dialog title="Equations" class="model large" onClose={() => setLarge(false)}>
          <Text {...{ model, onChange }} />
        </Dialog>
      ) : (
        <Text {...{ model, onChange }} />
      )}
      <div class="actions">
        <button type="button" class="quiet" onClick={() => setLarge(true)}>
          Larger editor
        </button>
        <button
          type="button"
          class="quiet"
          onClick={() => (help.value = { topic: 'Manual', page: 'equations' })}
        >
          How to write a model
        </button>
      </div>
    </div>
  );
}

function Text({ model, onChange }: Props): JSX.Element {
  const [draft, setDraft] = useState({ of: model, text: model });
  const text = draft.of === model ? draft.text : model;
  const box = useRef<HTMLTextAreaElement>(null);
  const { lines, fault } = useMemo(() => describeModel(text, true), [text]);
  const [maths, setMaths] = useState<{ Typeset: typeof Typeset }>();
  useEffect(() => void import('./Typeset').then(setMaths, () => undefined), []);
  const commit = (): void => {
    if (text === model) return;
    setDraft({ of: text, text });
    onChange(text, false);
  };
  useEffect(() => {
    const timer = fault ? undefined : setTimeout(commit, PAUSE);
    return () => clearTimeout(timer);
  }, [text, model]);

  const [line = 0, column = 0] = fault?.[1] ?? [];
  const rows = text.split('\n');
  const letters = Array.from(rows[line - 1] ?? '');
  const point = (): void => {
    const at = [...rows.slice(0, line - 1), letters.slice(0, column - 1).join('')].join(
      '\n',
    ).length;
    box.current?.focus();
    box.current?.setSelectionRange(at, at + 1);
  };
  return (
    <div class="draft">
      <textarea
        ref={box}
        aria-label="Equations"
        aria-invalid={!!fault}
        rows={Math.min(Math.max(rows.length + 4, 6), 15)}
        spellcheck={false}
        autocapitalize="off"
        value={text}
        onInput={(event) => setDraft({ of: model, text: event.currentTarget.value })}
        onBlur={commit}
      />
      <div role="status" class={fault ? 'alert' : 'unseen'}>
        {line > 0 && (
          <button type="button" title="Go to this place" onClick={point}>
            {letters.slice(Math.max(0, column - 1 - AROUND), column - 1).join('')}
            <mark>{letters[column - 1] ?? ' '}</mark>
            {letters.slice(column, column + AROUND).join('')}
          </button>
        )}
        {fault?.[0]}
      </div>
      {maths && !fault && (
        <div class="typeset" role="group" aria-label="The equations as they were read" tabIndex={0}>
          {lines.map((tex, place) => (
            <p key={place}>
              <maths.Typeset tex={`\\displaystyle ${tex}`} displayMode={false} />
            </p>
          ))}
        </div>
      )}
    </div>
  );
}
