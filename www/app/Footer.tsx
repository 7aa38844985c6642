import type { JSX } from 'preact';
import { Segmented, Switch } from '../components/fields';
import { notice } from '../components/save';
import { theme, type Theme } from '../components/theme';
import { offlineReady } from './offline';
import type { BrowserStorage } from './storage';

const ONE_FILE = 'capacity-lab.html';

/** The offline copy lacks this large file, and a browser would not say why its download fails. */
async function saveOneFile(click: Event): Promise<void> {
  click.preventDefault();
  const reply = await fetch(ONE_FILE, { method: 'HEAD', cache: 'no-store' }).catch(() => undefined);
  if (reply?.ok) {
    Object.assign(document.createElement('a'), { href: ONE_FILE, download: ONE_FILE }).click();
  } else {
    notice.value = {
      message: 'Downloading the one file needs a connection. Connect, and try again.',
    };
  }
}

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
    <footer data-kept={storage.waiting.value === 0}>
      <p>
        Capacity is defined as in T. Kubota, H. Takahashi and K. Nakajima,{' '}
        <a href="https://doi.org/10.1103/PhysRevResearch.3.043135">
          Phys. Rev. Research 3, 043135 (2021)
        </a>
        .
      </p>
      <p>
        {offlineReady.value && 'This page now works offline. '}
        {import.meta.env.MODE !== 'single' && (
          <>
            For a computer with no network,{' '}
            <a href={ONE_FILE} download={ONE_FILE} onClick={(click) => void saveOneFile(click)}>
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
