// A study's results as the engine holds them for its charts, renewed at a pace that leaves the cores to the work.
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Findings, type Bars, type Outline } from '../../engine/wasm';
import { failureOf, type Failure } from '../../protocol/failure';
import { barsOf } from './plan';
import type { Study } from './study';

/** Milliseconds between renewals, for each point. */
const PACE = 10;
const LINGER = 10_000;

export interface Found {
  findings: Findings;
  outline: Outline;
  bars: Bars;
  /** Whether they are those of an earlier plan, which stay until the present one has its first. */
  isStale: boolean;
}

export function useFindings(study: Study): Found | Failure | undefined {
  const [plan, standings, state] = [study.plan.value, study.standings.value, study.state.value];
  const last = useRef<{ study: Study; bars: Bars; from: unknown; at: number }>(undefined);
  const [, wake] = useState(0);
  const old = last.current?.study === study ? last.current : undefined;
  const isRunning = state === 'running';
  const isSimulated = plan?.axis !== 'File';
  const isStale =
    isRunning &&
    isSimulated &&
    !!old &&
    standings.every(({ runs }) => runs.length === 0) &&
    old.bars.bars.some(({ runs }) => runs.length > 0);
  const wait =
    isRunning && old?.bars.bars.length === standings.length
      ? old.at + PACE * standings.length - performance.now()
      : 0;
  if (!plan) last.current = undefined;
  else if (old?.from !== standings && !isStale && wait <= 0)
    last.current = { study, bars: barsOf(plan, standings), from: standings, at: performance.now() };
  const isBehind = wait > 0 && old?.from !== standings;
  useEffect(() => {
    const timer = isBehind ? setTimeout(() => wake(performance.now()), wait) : undefined;
    return () => clearTimeout(timer);
  });
  const bars = last.current?.bars;
  const made = useMemo(() => {
    try {
      const findings = bars && new Findings(bars);
      return bars && findings && { findings, outline: findings.outline(), bars };
    } catch (thrown) {
      return failureOf(thrown);
    }
  }, [bars]);
  // A chart that waits its turn may still be drawn from the old ones.
  useEffect(
    () => () => void setTimeout(() => made && 'findings' in made && made.findings.free(), LINGER),
    [made],
  );
  return made && 'findings' in made ? { ...made, isStale } : made;
}
