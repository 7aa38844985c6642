// When the control that has the focus goes away, the focus moves to the nearest one that is left.

const CONTROLS = 'button:enabled, summary, a[href], select';

/** The control with the focus, and then what lies around it, from near to far. */
let trail: Element[] = [];

function around(element: Element | null): Element[] {
  if (!element || element === document.body) return [];
  const { nextElementSibling: next, previousElementSibling: previous, parentElement } = element;
  // What a dialogue leaves behind is what had the focus before it.
  if (element instanceof HTMLDialogElement)
    return [element, ...trail.filter((old) => !old.closest('dialog'))];
  return [element, ...[next, previous].flatMap((one) => one ?? []), ...around(parentElement)];
}

const isUsable = (element: Element): boolean =>
  element.getClientRects().length > 0 && !element.matches(':disabled');

function recover(): void {
  const [lost] = trail;
  if (!lost || (lost.isConnected && !lost.matches(':disabled, dialog:not([open]) *'))) return;
  if (![document.body, lost, null].includes(document.activeElement)) return;
  for (const place of trail) {
    for (const control of [place, ...place.querySelectorAll(CONTROLS)]) {
      if (control.matches(CONTROLS) && isUsable(control))
        (control as HTMLElement).focus({ preventScroll: true });
      if (document.activeElement === control) return;
    }
  }
  trail = [];
}

export function keepFocus(): void {
  addEventListener(
    'focusin',
    ({ target }) => (trail = target instanceof Element ? around(target) : []),
  );
  addEventListener('pointerdown', ({ target }) => {
    if (!(target instanceof Element && target.closest(`${CONTROLS}, dialog`))) trail = [];
  });
  new MutationObserver(recover).observe(document.body, {
    childList: true,
    subtree: true,
    attributeFilter: ['disabled'],
  });
}

/** Whether the event belongs to a box of text. */
export const isTyping = ({ target }: Event): boolean =>
  target instanceof Element && target.matches('input[type=text], textarea:not([data-paste])');
