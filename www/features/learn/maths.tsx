// Typeset formulas, written in TeX: m`…` within a sentence, and formula`…` on a line of its own.
import type { JSX } from 'preact';
import { Typeset } from '../../components/Typeset';

export const m = ({ raw }: TemplateStringsArray): JSX.Element => (
  <Typeset tex={raw.join('')} displayMode={false} />
);

export const formula = ({ raw }: TemplateStringsArray): JSX.Element => (
  <Typeset tex={raw.join('')} displayMode />
);
