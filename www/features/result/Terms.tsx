// The sortable table of terms, and the chosen one beside its reconstruction.
import type { JSX, Ref } from 'preact';
import { useState } from 'preact/hooks';
import { Card } from '../../components/Card';
import { counted, range } from '../../components/format';
import { Plot } from '../../components/Plot';
import { useRoving } from '../../components/roving';
import { isDark } from '../../components/theme';
import { degreeOf, type Result } from '../../engine/result';
import { degreeColour, formatCapacity, type Report, type Term } from '../../engine/wasm';
import './terms.css';

const PAGE = 40;
const KEYS = {
  Degree: degreeOf,
  Delay: (term: Term) => Math.max(...term.factors.map((factor) => factor.delay)),
  Capacity: (term: Term) => term.capacity,
};
type Key = keyof typeof KEYS;

export interface Choice {
  term: number;
  onTerm: (term: number) => void;
  /** For the card that shows the chosen term. */
  shownIn?: Ref<HTMLElement>;
}

export function Terms({
  report,
  figures,
  term,
  onTerm,
  shownIn,
}: Result & Choice): JSX.Element | null {
  const chosen = report.terms[term];
  if (!chosen) return null;
  return (
    <>
      <Card
        title={counted(report.terms.length, 'term')}
        caption={`Pₙ is the orthonormal polynomial of degree n${report.settings.memoryless ? '' : ', and ζₜ₋ₛ the input s steps ago'}. Choose a term to see it read out.`}
      >
        <TermTable {...{ report, term, onTerm }} />
      </Card>
      <Card
        title={chosen.label}
        elementRef={shownIn}
        caption={
          chosen.parts
            ? `Capacity ${chosen.parts.map((part) => formatCapacity(part)).join(' for the cosine and ')} for the sine. The stronger of the two is shown.`
            : `Capacity ${formatCapacity(chosen.capacity)}: the share of this target’s variance that a linear readout of the states can recover.`
        }
      >
        <Plot
          figures={figures}
          chart={{ kind: 'term', term }}
          label="The chosen target and its best readout"
        />
        {report.states.length > 1 && (
          <table class="suppliers">
            <thead>
              <tr>
                <th>Supplied by</th>
                <th>By itself</th>
                <th>Lost without it</th>
              </tr>
            </thead>
            <tbody>
              {chosen.suppliers.slice(0, 3).map(({ state, alone, lost }) => (
                <tr key={state}>
                  <td>{report.states[state]}</td>
                  <td>{alone.toFixed(3)}</td>
                  <td>{lost.toFixed(3)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </Card>
    </>
  );
}

function TermTable({ report, term: chosen, onTerm }: Choice & { report: Report }): JSX.Element {
  const [{ key, rising }, setOrder] = useState<{ key: Key; rising: boolean }>({
    key: 'Capacity',
    rising: false,
  });
  const keys = (Object.keys(KEYS) as Key[]).filter(
    (name) => name !== 'Delay' || !report.settings.memoryless,
  );
  const [shown, setShown] = useState(PAGE);
  const rows = report.terms.map((term, index) => ({ term, index }));
  rows.sort((a, b) => (KEYS[key](a.term) - KEYS[key](b.term)) * (rising ? 1 : -1));
  const sortBy = (next: Key): void =>
    setOrder({ key: next, rising: next === key ? !rising : next !== 'Capacity' });
  return (
    <div class="scroller">
      <table class="terms" aria-label="Terms">
        <thead>
          <tr>
            <th>Target</th>
            {keys.map((name) => (
              <th
                key={name}
                aria-sort={name === key ? (rising ? 'ascending' : 'descending') : undefined}
              >
                <button type="button" onClick={() => sortBy(name)}>
                  {name}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody {...useRoving<HTMLTableSectionElement>()}>
          {rows.slice(0, shown).map(({ term, index }, place) => (
            <tr key={place} aria-current={index === chosen} onClick={() => onTerm(index)}>
              <td>
                <button type="button" aria-label={term.label}>
                  {term.label.split(/(?<=·)/).map((factor) => (
                    <span key={factor} class={factor.startsWith('cos') ? 'wave' : undefined}>
                      {factor}
                    </span>
                  ))}
                </button>
              </td>
              <td>
                <i style={{ background: degreeColour(degreeOf(term), isDark.value) }} />
                {degreeOf(term)}
              </td>
              {keys.includes('Delay') && <td>{KEYS.Delay(term)}</td>}
              <td>
                {formatCapacity(term.capacity)}
                <small title="95% interval">{range(term.interval)}</small>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown && (
        <button type="button" class="quiet" onClick={() => setShown(shown + 5 * PAGE)}>
          Show more ({rows.length - shown} left)
        </button>
      )}
    </div>
  );
}
