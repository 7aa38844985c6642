import type { JSX } from 'preact';
import { Switch } from '../../components/fields';
import type { Editor } from './editor';
import './settings.css';

export function TemporalSwitch({ settings, adjust }: Editor): JSX.Element {
  return (
    <div class="temporal">
      <Switch
        label="Time-varying capacity (TIPC)"
        help="Also search targets that wax and wane at any frequency"
        value={settings.temporal ?? false}
        onChange={(on) => adjust({ temporal: on || undefined })}
      />
    </div>
  );
}
