// On a phone the result lies above the controls. The slider in use stays put when the result's height changes.

export const narrow = matchMedia('(max-width: 820px)');

let held: { slider: Element; top: number } | undefined;

export const isSliding = (): boolean => held !== undefined;

addEventListener(
  'input',
  ({ target: slider }) => {
    const isSlider = slider instanceof HTMLInputElement && slider.type === 'range';
    if (isSlider && narrow.matches && slider !== held?.slider)
      held = { slider, top: slider.getBoundingClientRect().top };
  },
  { capture: true },
);

// Whatever else the user does may scroll the page on purpose.
for (const type of ['pointerdown', 'pointercancel', 'wheel', 'keydown', 'drop', 'hashchange'])
  addEventListener(type, () => (held = undefined), { capture: true, passive: true });

new ResizeObserver(() => {
  if (held?.slider.isConnected) scrollBy(0, held.slider.getBoundingClientRect().top - held.top);
}).observe(document.body);
