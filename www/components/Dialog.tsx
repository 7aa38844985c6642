import type { ComponentChildren, JSX } from 'preact';
import { Undo } from './Undo';

interface Props {
  title: string;
  class?: string;
  /** Whether what is done in it can be undone. */
  undoes?: boolean;
  onClose: () => void;
  children: ComponentChildren;
}

/** It is open for as long as it is rendered. */
export function Dialog({ title, undoes, onClose, children, ...rest }: Props): JSX.Element {
  return (
    <dialog
      class={rest.class}
      aria-label={title}
      ref={(dialog) => {
        if (dialog?.open === false) dialog.showModal();
      }}
      onClose={onClose}
    >
      <form method="dialog">
        <h3>{title}</h3>
        {undoes && <Undo />}
        <button class="button">Close</button>
      </form>
      {children}
    </dialog>
  );
}
