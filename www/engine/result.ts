// A result as the page holds it.
import type { Setup } from './setup';
import { Figures, type Chart, type Drawing, type Report, type Settings, type Term } from './wasm';

/** Whatever can be drawn as one or more kinds of chart. */
export interface Charts<Kind> {
  drawing(chart: Kind): Drawing;
}

/** The engine gets its copy of a report only once a chart is wanted: a sweep has many. */
class ResultCharts implements Charts<Chart> {
  private made?: Figures;

  constructor(
    private readonly report: Report,
    private readonly excerpt: Uint8Array,
  ) {}

  get engine(): Figures {
    return (this.made ??= new Figures(JSON.stringify(this.report), this.excerpt));
  }

  drawing(chart: Chart): Drawing {
    return this.engine.drawing(chart);
  }

  has(chart: Chart): boolean {
    const drawing = this.drawing(chart);
    const { isEmpty } = drawing;
    drawing.free();
    return !isEmpty;
  }
}

export interface Result {
  report: Report;
  figures: ResultCharts;
  final: boolean;
  /** The settings as they were asked for, before roles and defaults were filled in. */
  given?: Settings;
  /** The id of the files that it was made from in this tab. */
  origin?: number;
  /** Whether it is of a simulator in a recording's place. */
  isStandIn?: boolean;
}

export function resultOf({
  report,
  excerpt,
  final,
  given,
}: Omit<Result, 'figures'> & { excerpt: Uint8Array }): Result {
  return { report, figures: new ResultCharts(report, excerpt), final, given };
}

export const degreeOf = (term: Term): number =>
  term.factors.reduce((sum, factor) => sum + factor.degree, 0);

/** What a large job's first result covers, if this is one: a few of the samples, states and targets. */
export const firstLook = ({ notes }: Report): string | undefined =>
  notes.find((note) => note.startsWith('This is a first look'));

/** Whether its capacities are final, although the convergence plot or a task may be still to come. */
export const isSettled = ({ report }: Pick<Result, 'report'>): boolean =>
  report.total_interval !== undefined && !firstLook(report);

/** What a finished simulation was asked for. */
export function setupOf({ report: { source }, given, final }: Result): Setup | undefined {
  return final && given && 'simulation' in source
    ? { simulation: source.simulation, settings: given }
    : undefined;
}

/** What a headline leads with, once it is known. Who picks the paper's estimator wants its own total. */
export const leadingWhole = ({ whole, method }: Report): Report['whole'] =>
  method === 'fit' ? whole : undefined;
