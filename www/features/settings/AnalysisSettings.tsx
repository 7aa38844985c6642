// The expert settings. Each has a default, so the panel opens only when one is in use.
import type { JSX } from 'preact';
import { Drawer } from '../../components/Drawer';
import {
  Field,
  NumberField,
  SegmentedField,
  SelectField,
  Switch,
  TextEntry,
} from '../../components/fields';
import { families, type Settings } from '../../engine/wasm';
import type { Editor } from './editor';

type Numeric = 'washout' | 'alpha' | 'factor' | 'hold' | 'shift' | 'rank_cut' | 'only_repeat';

const CLEARED = {
  search: undefined,
  washout: undefined,
  rows: undefined,
  memoryless: undefined,
  method: undefined,
  alpha: undefined,
  factor: undefined,
  family: undefined,
  hold: undefined,
  shift: undefined,
  rank_cut: undefined,
  innovations: undefined,
  detrend: undefined,
  as_recorded: undefined,
  average: undefined,
  only_repeat: undefined,
} satisfies Settings;

export function AnalysisSettings({
  settings,
  adjust,
  simulated,
}: Editor & { simulated: boolean }): JSX.Element {
  // A simulation has no list of columns to show that a cure has left some out.
  const cleared = simulated ? { ...CLEARED, states: undefined } : CLEARED;
  const changed = Object.keys(cleared).filter((name) => name in settings).length;

  const number = (name: Numeric, label: string, placeholder: string, help: string): JSX.Element => (
    <NumberField
      {...{ label, placeholder, help }}
      signed={name === 'shift'}
      whole={!['alpha', 'factor', 'rank_cut'].includes(name)}
      value={settings[name]}
      onChange={(value) => adjust({ [name]: value })}
    />
  );
  return (
    <Drawer
      name="analysis"
      title="Analysis settings"
      state={changed > 0 ? `${changed} changed` : 'automatic'}
      inUse={changed > 0}
    >
      <Field label="Search" help="The longest delay for each degree, such as 1:30,2:15,3:10">
        <TextEntry
          label="Search"
          placeholder="automatic, or 1:30,2:15"
          value={settings.search}
          onCommit={(text) => adjust({ search: text || undefined })}
        />
      </Field>
      {number('washout', 'Washout', 'automatic', 'Rows to drop at the start of each trial')}
      <Field label="Rows" help="The first and the last row to use, counted from 1">
        <TextEntry
          label="Rows to use"
          placeholder="all, or 501:3000"
          value={settings.rows}
          onCommit={(text) => adjust({ rows: text || undefined })}
        />
      </Field>
      {!simulated && (
        <SelectField
          label="Memory"
          help="Without memory, every row is a sample and their order means nothing"
          options={[
            [undefined, 'as detected'],
            [false, 'rows are steps of time'],
            [true, 'none'],
          ]}
          value={settings.memoryless}
          onChange={(memoryless) => adjust({ memoryless })}
        />
      )}
      <SegmentedField
        label="Estimator"
        help="fit: joint least squares. paper: as published, with shuffled surrogates"
        options={[
          ['fit', 'fit'],
          ['paper', 'paper'],
        ]}
        value={settings.method ?? 'fit'}
        onChange={(method) => adjust({ method: method === 'paper' ? method : undefined })}
      />
      {number('alpha', 'Significance α', 'default', 'The level of significance; 0.01 unless set')}
      {settings.method === 'paper' &&
        number(
          'factor',
          'Threshold factor',
          'default',
          'Times the top surrogate that a capacity must reach; 1.2 unless set',
        )}
      <SelectField
        label="Polynomials"
        help="Built from the sample or its ranks, or a named family"
        options={families().map((family) => [family, family])}
        value={settings.family ?? 'sample'}
        onChange={(family) => adjust({ family: family === 'sample' ? undefined : family })}
      />
      {number(
        'hold',
        'Hold',
        'as detected',
        'Rows for which each input value lasts; 1 turns folding off',
      )}
      {number(
        'shift',
        'Shift',
        'none',
        'Pair each state row with the input this many rows below it',
      )}
      {number(
        'rank_cut',
        'Rank cut',
        'rounding level',
        'Drop directions weaker than this share of the strongest',
      )}
      <Switch
        label="Analyse the input’s innovations"
        help="The part of the input that its own past does not predict"
        value={settings.innovations ?? false}
        onChange={(on) => adjust({ innovations: on || undefined })}
      />
      <Switch
        label="Subtract slow trends from the states"
        value={settings.detrend ?? false}
        onChange={(on) => adjust({ detrend: on || undefined })}
      />
      {!simulated && (
        <Switch
          label="Take the rows as recorded"
          help="Otherwise slips, glitches and frozen stretches are mended"
          value={settings.as_recorded ?? false}
          onChange={(on) => adjust({ as_recorded: on || undefined })}
        />
      )}
      <Switch
        label="Analyse the mean of the repeats"
        help="Otherwise the capacities are those of a single run"
        value={settings.average ?? false}
        onChange={(on) => adjust({ average: on || undefined })}
      />
      {number('only_repeat', 'Only repeat', 'all', 'Of the runs that share an input, use this one')}
      <button type="button" class="quiet" disabled={changed === 0} onClick={() => adjust(cleared)}>
        Back to automatic
      </button>
    </Drawer>
  );
}
