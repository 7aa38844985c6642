// Light or dark: as the system has it, unless the user chooses.
import { computed, effect, signal } from '@preact/signals';

export type Theme = 'system' | 'light' | 'dark';

export const theme = signal<Theme>('system');

const system = matchMedia('(prefers-color-scheme: dark)');
const systemIsDark = signal(system.matches);
system.onchange = () => (systemIsDark.value = system.matches);

export const isDark = computed(() =>
  theme.value === 'system' ? systemIsDark.value : theme.value === 'dark',
);

effect(() => void (document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light'));
