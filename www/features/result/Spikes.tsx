import type { JSX } from 'preact';
import { Card, Section } from '../../components/Card';
import { Plot } from '../../components/Plot';
import type { Result } from '../../engine/result';

export function Spikes({ report, figures }: Result): JSX.Element | null {
  if (!figures.has({ kind: 'raster' })) return null;
  const traced = figures.has({ kind: 'voltage' });
  return (
    <Section
      title={
        'simulation' in report.source
          ? 'From voltages to states (synthetic)'
          : 'From spikes to states'
      }
    >
      {traced && (
        <Card
          title="Filtered voltage"
          caption="The first channel after blanking and the band-pass. Whatever crosses a dashed line is a spike."
        >
          <Plot
            figures={figures}
            chart={{ kind: 'voltage' }}
            label="Filtered voltage with the thresholds"
          />
        </Card>
      )}
      <Card
        title="Spike raster"
        caption="A channel’s state is the number of its 1 ms bins with a spike between two stimuli."
      >
        <Plot figures={figures} chart={{ kind: 'raster' }} label="Raster of the first spikes" />
      </Card>
    </Section>
  );
}
