import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Result } from '../engine/result';
import { Card } from './Card';
import { Plot } from './Plot';

export function PhasePlane({ figures }: Pick<Result, 'figures'>): JSX.Element {
  const [frame, setFrame] = useState(60);
  const [playing, setPlaying] = useState(!matchMedia('(prefers-reduced-motion)').matches);
  useEffect(() => {
    const timer = playing ? setInterval(() => setFrame((last) => last + 1), 70) : undefined;
    return () => clearInterval(timer);
  }, [playing]);
  return (
    <Card
      title="Phase plane"
      caption="The first two states. The point would circle by itself; the input pushes it off its path."
      tools={
        <button type="button" class="quiet" onClick={() => setPlaying(!playing)}>
          {playing ? 'Pause' : 'Play'}
        </button>
      }
    >
      <Plot
        figures={figures}
        chart={{ kind: 'phase', frame }}
        label="Phase plane of the first two states"
      />
    </Card>
  );
}
