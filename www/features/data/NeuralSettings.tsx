// How a neural recording becomes spike counts.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { NumberField, SelectField } from '../../components/fields';
import type { Polarity, SpikeSettings } from '../../engine/wasm';
import type { Failure } from '../../protocol/failure';
import type { DataState } from './state';

const NUMBERS: [Exclude<keyof SpikeSettings, 'polarity' | 'time_unit'>, string, string, string][] =
  [
    [
      'channels',
      'Binary channels',
      'text file',
      'For raw 16-bit data: the number of interleaved channels',
    ],
    ['rate', 'Sample rate (Hz)', 'from the time column', 'Samples per second of the raw voltages'],
    ['blank', 'Blanking (ms)', '2', 'Time left out on either side of each stimulus'],
    ['low', 'Band from (Hz)', '300', 'Lower edge of the band-pass'],
    ['high', 'Band to (Hz)', '3000', 'Upper edge of the band-pass'],
    ['threshold', 'Threshold', '4', 'In multiples of the noise'],
    ['dead_time', 'Dead time (ms)', '0', 'Time after a detection in which there can be no other'],
    [
      'bin',
      'Bin (ms)',
      '2, if it is continuous',
      'Averages a continuous stimulus over bins of this length',
    ],
  ];

/** How the engine's messages speak of these fields. */
const WORDS = { channels: /number of channels/i, rate: /sample rate/i };

/** The fields that a message asks for. */
export const neuralFields = (failure?: Failure): string[] =>
  Object.entries(WORDS).flatMap(([name, words]) =>
    words.test(failure?.message ?? '') ? name : [],
  );

export function NeuralSettings({ data }: { data: DataState }): JSX.Element {
  const settings = data.chosen.value.source.spikes;
  const asked = neuralFields(data.failure.value);
  const [open, setOpen] = useState(false);
  useEffect(() => setOpen((was) => was || asked.length > 0), [data.failure.value]);
  return (
    <details class="reading" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Neural recordings</summary>
      <div class="neural">
        <p class="hint">
          These apply to a stimulus table (time, amplitude) that comes with sorted spikes (times,
          with or without a channel) or raw voltages with a column for each channel.
        </p>
        {NUMBERS.map(([name, label, placeholder, help]) => (
          <div key={name} data-asked={asked.includes(name)}>
            <NumberField
              {...{ label, placeholder, help }}
              whole={name === 'channels'}
              value={settings[name]}
              onChange={(value) => data.adjustSpikes({ [name]: value })}
            />
          </div>
        ))}
        <SelectField<string | undefined>
          label="Unit of time"
          help="For times whose column does not name one"
          options={[
            [undefined, 'detected'],
            ['s', 's'],
            ['ms', 'ms'],
            ['us', 'µs'],
          ]}
          value={settings.time_unit}
          onChange={(unit) => data.adjustSpikes({ time_unit: unit })}
        />
        <SelectField<Polarity>
          label="Polarity"
          help="Which side of zero counts"
          options={(['both', 'negative', 'positive'] as const).map((side) => [side, side])}
          value={settings.polarity ?? 'both'}
          onChange={(polarity) => data.adjustSpikes({ polarity })}
        />
      </div>
    </details>
  );
}
