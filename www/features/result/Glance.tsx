// On a phone the headline scrolls away from the controls. This line then stands in for it.
import type { JSX, RefObject } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted } from '../../components/format';
import { narrow } from '../../components/steady';
import { leadingWhole } from '../../engine/result';
import type { Display } from '../../store/display';

interface Props {
  display: Display;
  total: RefObject<HTMLElement | null>;
}

export function Glance({ display, total }: Props): JSX.Element | null {
  const [isAway, setAway] = useState(false);
  useEffect(() => {
    const look = (): void =>
      setAway(narrow.matches && (total.current?.getBoundingClientRect().top ?? 0) < 0);
    addEventListener('scroll', look);
    return () => removeEventListener('scroll', look);
  }, [total]);
  const [result, status] = [display.result.value, display.status.value];
  if (!isAway) return null;
  const warnings = result?.report.warnings.length ?? 0;
  return (
    <button type="button" class="glance" data-state={status.kind} onClick={() => scrollTo(0, 0)}>
      {status.kind === 'failed'
        ? status.failure.message
        : result && (
            <>
              <strong>{(leadingWhole(result.report) ?? result.report).total.toFixed(2)}</strong> of{' '}
              {result.report.rank}
              {warnings > 0 && <mark>{counted(warnings, 'warning')}</mark>}
              {!result.final && <mark class="provisional">Provisional</mark>}
            </>
          )}
    </button>
  );
}
