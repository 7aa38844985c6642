// The pinned result beside the present one.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Card } from '../../components/Card';
import { describe } from '../../components/format';
import { Plot } from '../../components/Plot';
import type { Charts, Result } from '../../engine/result';
import type { Comparison as Kind, Report } from '../../engine/wasm';
import type { Display } from '../../store/display';

/** The parameters and settings in which two results differ. */
function differences(sides: [Report, Report]): string[] {
  const [pinned = {}, present = {}] = sides.map(
    ({ source, settings }): Record<string, unknown> => ({
      ...settings,
      input: undefined,
      states: undefined,
      ...('simulation' in source && {
        ...source.simulation,
        parameters: undefined,
        ...source.simulation.parameters,
      }),
    }),
  );
  const shown = (value: unknown): string => JSON.stringify(value ?? 'default').replaceAll('"', '');
  if (pinned.system !== present.system) return [];
  return Object.keys({ ...pinned, ...present })
    .filter((name) => shown(pinned[name]) !== shown(present[name]))
    .map((name) =>
      name === 'model'
        ? 'the equations'
        : `${name.replace(/[-_]/, ' ')} ${shown(pinned[name])} → ${shown(present[name])}`,
    );
}

export function Comparison({
  display,
  result,
}: {
  display: Display;
  result: Result;
}): JSX.Element | null {
  const pinned = display.pinned.value;
  const [isOpen, setOpen] = useState(false);
  const figures = useMemo<Charts<Kind> | undefined>(
    () =>
      pinned && { drawing: (chart) => result.figures.engine.beside(pinned.figures.engine, chart) },
    [pinned, result],
  );
  if (!pinned || !figures) return null;
  if (display.isPinned.value) {
    return (
      <p class="hint">
        This result is pinned. Move a slider or open another file, and the two are compared here.
      </p>
    );
  }
  const unpin = (): void => {
    document.getElementById('pin')?.focus({ preventScroll: true });
    display.pin(undefined);
  };
  const changed = pinned.isStandIn ? [] : differences([pinned.report, result.report]);
  return (
    <section class="comparison">
      <Card
        title="Against the pinned result"
        tools={
          <button type="button" class="quiet" onClick={unpin}>
            Unpin
          </button>
        }
        caption={`Pinned: ${describe(pinned.report)}.${changed.length > 0 ? ` Changed: ${changed.join(', ')}.` : ''}`}
      >
        <p class="lead" data-testid="comparison">
          {result.final ? result.figures.engine.against(pinned.figures.engine) : '…'}
        </p>
        <Plot figures={figures} chart={{ kind: 'sides' }} label="Both totals by degree" />
      </Card>
      <details onToggle={(event) => setOpen(event.currentTarget.open)} open={isOpen}>
        <summary>Compare term by term</summary>
        {isOpen && (
          <div class="cards">
            <Card title="Memory functions">
              <Plot figures={figures} chart={{ kind: 'memories' }} label="Both memory functions" />
            </Card>
            <Card title="The terms that differ most">
              <Plot
                figures={figures}
                chart={{ kind: 'changes' }}
                label="The terms that differ most"
              />
            </Card>
          </div>
        )}
      </details>
    </section>
  );
}
