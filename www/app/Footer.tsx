import type { JSX } from 'preact';
import { Segmented, Switch } from '../components/fields';
import { theme, type Theme } from '../components/theme';
import { offlineReady } from './offline';
import type { BrowserStorage } from './storage';

export function Footer({
  storage,
  studies,
}: {
  storage: BrowserStorage;
  studies: number;
}): JSX.Element {
  const mayErase = (): boolean =>
    studies === 0 ||
    confirm(
      `This erases ${studies === 1 ? 'the study' : `the ${studies} studies`} in this browser. Go on?`,
    );
  return (
    <footer>
      <p>
        Capacity is defined as in T. Kubota, H. Takahashi and K. Nakajima,{' '}
        <a href="https://doi.org/10.1103/PhysRevResearch.3.043135">
          Phys. Rev. Research 3, 043135 (2021)
        </a>
        .
      </p>
      <p>
        {offlineReady.value && 'This page now works offline. '}
        {location.protocol !== 'file:' && (
          <>
            For a computer with no network,{' '}
            <a href="capacity-lab.html" download>
              download it as one file
            </a>
            .
          </>
        )}
      </p>
      <Switch
        label="Keep my settings, last result and studies in this browser"
        help="A result includes a short stretch of the series. Switching this off erases what was kept"
        value={storage.active.value}
        onChange={(on) => (on || mayErase()) && storage.keep(on)}
      />
      <Segmented<Theme>
        label="Theme"
        options={[
          ['system', 'System'],
          ['light', 'Light'],
          ['dark', 'Dark'],
        ]}
        value={theme.value}
        onChange={(chosen) => (theme.value = chosen)}
      />
    </footer>
  );
}
