// How to plan an experiment, and a drive for it.
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Alert } from '../../components/Alert';
import { NumberField, SegmentedField } from '../../components/fields';
import { counted } from '../../components/format';
import { download } from '../../components/save';
import type { Scheduler } from '../../engine/scheduler';
import { failureOf, type Failure } from '../../protocol/failure';
import { drive, driveCsv, driveName, type Drive } from './drive';
import './help.css';

export default function Guide({ scheduler }: { scheduler: Scheduler }): JSX.Element {
  return (
    <div class="prose">
      <ol>
        <li>
          <strong>Drive the device with random values.</strong> Each must be independent of those
          before it, so a sine or a ramp will not do. Use the range in which you mean to work,
          because a stronger drive usually trades memory for nonlinearity.
        </li>
        <li>
          <strong>Hold each value for one step.</strong> Start with a step somewhat shorter than the
          time in which the device settles. With a much longer one, it forgets each value before the
          next arrives.
        </li>
        <li>
          <strong>Record every channel at every step.</strong> The capacity cannot exceed the number
          of states. If you sample several times in a step, each sample counts as a state.
        </li>
        <li>
          <strong>Record thousands of steps,</strong> and at least 20 for each state. A longer
          record finds weaker terms.
        </li>
        <li>
          <strong>Play the same drive twice.</strong> What differs between the two runs is noise, so
          they show how much the noise costs. For a device with thresholds or hysteresis, choose a
          paired drive, which also measures its odd and even capacity.
        </li>
        <li>
          <strong>Drop the files on this page,</strong> with the drive’s own file if they do not
          hold the input. For a scan, put the settings in the names, as in{' '}
          <code>bias_0.4V_rep2.csv</code>.
        </li>
      </ol>
      <DriveForm scheduler={scheduler} />
    </div>
  );
}

function DriveForm({ scheduler }: { scheduler: Scheduler }): JSX.Element {
  const [wanted, form] = [drive.value, useRef<HTMLDivElement>(null)];
  const { steps, low, high, seed, binary, paired } = wanted;
  const [failure, setFailure] = useState<Failure>();
  const set = (change: Partial<Drive>): void => void (drive.value = { ...drive.value, ...change });
  const box = (
    name: 'low' | 'high' | 'steps' | 'seed',
    label: string,
    help: string,
  ): JSX.Element => (
    <NumberField
      {...{ label, help }}
      whole={name === 'steps' || name === 'seed'}
      signed={name === 'low' || name === 'high'}
      value={wanted[name]}
      onChange={(value) => set({ [name]: value })}
    />
  );
  const save = async (): Promise<void> => {
    const unsettled = form.current?.querySelector<HTMLElement>(':invalid');
    setFailure(undefined);
    try {
      if (unsettled) unsettled.focus();
      else download(driveName(drive.value), await driveCsv(scheduler, drive.value), 'text/csv');
    } catch (thrown) {
      setFailure(failureOf(thrown));
    }
  };
  return (
    <>
      <h4>A drive for your instrument</h4>
      <div class="drive" ref={form}>
        {box('low', 'Lowest value', 'In the unit that the instrument takes')}
        {box('high', 'Highest value', 'In the unit that the instrument takes')}
        {box('steps', 'Steps', 'The number of values')}
        {box('seed', 'Seed', 'The same seed gives the same drive')}
        <SegmentedField
          label="Values"
          options={[
            [false, 'Any between'],
            [true, 'Only these two'],
          ]}
          value={binary}
          onChange={(binary) => set({ binary })}
        />
        <SegmentedField
          label="Trials"
          options={[
            [false, 'One'],
            [true, 'Paired'],
          ]}
          value={paired}
          onChange={(paired) => set({ paired })}
        />
        <button type="button" class="button" onClick={() => void save()}>
          Save the drive (CSV)
        </button>
      </div>
      <p data-testid="drive">
        {driveName(wanted)} will hold {counted(paired ? 5 * steps : steps, 'value')} from{' '}
        <strong>{low}</strong> to <strong>{high}</strong>, drawn with seed {seed}.
      </p>
      {failure && (
        <Alert
          failure={failure}
          elementRef={(alert) => alert?.scrollIntoView({ block: 'nearest' })}
        />
      )}
      {binary && (
        <p class="hint">
          Two levels suit a switch, but they cannot show squares or higher powers of a single value.
        </p>
      )}
      {paired && (
        <p class="hint">
          This has five trials of so many steps each. Play them all in the same way, and keep the
          trial’s number in the recording, or save a file for each.
        </p>
      )}
    </>
  );
}
