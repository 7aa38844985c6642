import type { ComponentChildren, JSX, Ref } from 'preact';
import type { Failure } from '../protocol/failure';

interface Props {
  failure: Failure;
  elementRef?: Ref<HTMLParagraphElement>;
  children?: ComponentChildren;
}

/** Says why there is no result. */
export function Alert({ failure, elementRef, children }: Props): JSX.Element {
  return (
    <p class="alert" role="alert" ref={elementRef}>
      {failure.message}
      {children}
    </p>
  );
}
