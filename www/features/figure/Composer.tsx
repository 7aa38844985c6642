// The figure: chosen charts as lettered panels, at the size at which they are printed.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { Dialog } from '../../components/Dialog';
import { NumberField, SegmentedField, Switch } from '../../components/fields';
import { counted } from '../../components/format';
import { compose, composition, USUAL_FORMAT, type Panel } from '../../components/panels';
import { pictureUrl, savePicture } from '../../components/pictures';
import { cutLabels, Panels, type Format } from '../../engine/wasm';
import { failureOf, type Failure } from '../../protocol/failure';
import { PanelList } from './PanelList';
import './figure.css';

/** Device pixels in each CSS pixel of a PNG, for 600 in an inch. */
const PNG_SCALE = 6.25;

function composed(chosen: Panel[], how: Format): string | Failure {
  try {
    const sheet = new Panels();
    for (const { drawing, title, x, y } of chosen) sheet.add(drawing, { title, x, y });
    return sheet.svg(how);
  } catch (thrown) {
    return failureOf(thrown);
  }
}

const SAVES = [
  ['pdf', 'Save PDF'],
  ['svg', 'Save SVG'],
  ['png', 'Save PNG'],
] as const;

export function Composer(): JSX.Element | null {
  const [isOpen, setOpen] = useState(false);
  const count = composition.value.panels.length;
  if (count === 0 && !isOpen) return null;
  return (
    <aside aria-label="Figure">
      <button
        type="button"
        class="button to-figure"
        aria-live="polite"
        onClick={() => setOpen(true)}
      >
        Figure: {counted(count, 'panel')}
      </button>
      {isOpen && (
        <Dialog title="Figure" class="composer" undoes onClose={() => setOpen(false)}>
          <Sheet />
        </Dialog>
      )}
    </aside>
  );
}

function Sheet(): JSX.Element {
  const { panels: chosen, format: how } = composition.value;
  const svg = useMemo(() => composed(chosen, how), [chosen, how]);
  const [unsaved, setUnsaved] = useState<{ svg: string; failure?: Failure }>();
  const failure = typeof svg === 'string' ? unsaved?.svg === svg && unsaved.failure : svg;
  const set = (change: Format): void => compose({ format: { ...how, ...change } });
  return (
    <div class="sheet">
      <div class="panel">
        <SegmentedField<number | undefined>
          label="Journal"
          options={[
            [86, 'One column'],
            [178, 'Two columns'],
          ]}
          value={how.width}
          onChange={(width) => set({ width, columns: undefined })}
        />
        <NumberField
          label="Width (mm)"
          help="As it is printed"
          placeholder="86"
          value={how.width}
          onChange={(width = USUAL_FORMAT.width) => set({ width })}
        />
        <NumberField
          label="Type size (pt)"
          help="Of all text in the figure"
          placeholder="8"
          value={how.type_size}
          onChange={(size = USUAL_FORMAT.type_size) => set({ type_size: size })}
        />
        <NumberField
          label="Panels in a row"
          whole
          help="Leave it empty for as many as fit well"
          placeholder="automatic"
          value={how.columns}
          onChange={(columns) => set({ columns })}
        />
        <Switch
          label="Mark the best point and warnings"
          value={!how.unmarked}
          onChange={(on) => set({ unmarked: !on })}
        />
        <PanelList />
        <Colours
          chosen={chosen}
          colours={how.colours ?? []}
          onChange={(colours) => set({ colours })}
        />
      </div>
      <div class="proof">
        <div class="saves">
          {SAVES.map(([kind, label]) => (
            <button
              key={kind}
              type="button"
              class="button"
              disabled={typeof svg !== 'string'}
              onClick={() => {
                if (typeof svg === 'string')
                  void savePicture('figure', kind, svg, PNG_SCALE).then((failure) =>
                    setUnsaved({ svg, failure }),
                  );
              }}
            >
              {label}
            </button>
          ))}
          <span class="hint">Shown at its true size, on a screen of 96 pixels per inch.</span>
        </div>
        {failure && <Alert failure={failure} />}
        {typeof svg === 'string' && (
          <p class="doubt" role="status">
            {cutLabels(svg)}
          </p>
        )}
        {typeof svg === 'string' && (
          <div class="paper" tabIndex={0}>
            <img src={pictureUrl(svg)} alt="The figure at its true size" />
          </div>
        )}
      </div>
    </div>
  );
}

type Named = [name: string, colour: string][];

function Colours({
  chosen,
  colours,
  onChange,
}: {
  chosen: Panel[];
  colours: Named;
  onChange: (colours: Named) => void;
}): JSX.Element {
  const [usual, changed] = [
    new Map(chosen.flatMap(({ drawing }) => drawing.colours())),
    new Map(colours),
  ];
  return (
    <fieldset class="colours" hidden={usual.size === 0}>
      <legend>Colours</legend>
      {[...usual].map(([name, colour]) => (
        <label key={name}>
          <input
            type="color"
            value={changed.get(name) ?? colour}
            onChange={(event) => onChange([...changed.set(name, event.currentTarget.value)])}
          />
          {name}
        </label>
      ))}
      {colours.length > 0 && (
        <button type="button" class="quiet" onClick={() => onChange([])}>
          Usual colours
        </button>
      )}
    </fieldset>
  );
}
