"""The types of a result's attributes. `node scripts/schema.js` writes this file from the Rust types."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, TypedDict

from ._record import Record

Words = str | int | Iterable[str | int]


class Report(Record):
    """The result of an analysis. It serialises to the JSON that the command prints and the page opens. Intervals are `[low, high]` at 95%. Inputs and states are referred to by their index from 0."""

    format: int
    """The version of this layout."""
    version: str
    """The release that made it."""
    summary: str
    """The result in one sentence."""
    method: Method
    """The estimator."""
    regime: Regime | None
    """How `fit` went about it. The earliest reports lack it."""
    samples: int
    """The time steps that were analysed."""
    rank: int
    """The number of independent states, which bounds the total."""
    inputs: list[str]
    """The inputs' names."""
    states: list[str]
    """The states' names."""
    targets_searched: int
    """How many products of polynomials were tried."""
    whole: Whole | None
    """The best estimate of all the capacity, from whatever the recording offers. The `paper` estimator has it only where it was measured, and the earliest reports lack it."""
    rest: list[Rest] | None
    """The rank less the `whole`, by cause."""
    paired: Paired | None
    """The `whole` by parity, after a paired drive."""
    total: float
    """The capacity of all terms that were resolved."""
    total_interval: tuple[float, float] | None
    """The total's interval."""
    unexplained: float
    """The rank less the total."""
    projected: Projected | None
    """The whole capacity, as judged from the fit alone. Only the `fit` estimator gives it."""
    ceiling: Ceiling | None
    """The whole capacity, as measured by repeats of the input, if there were any."""
    limit: str | None
    """What limits the system, and what would help most."""
    detection_limit: float | None
    """The smallest capacity that was likely to be found."""
    by_degree: list[DegreeShare]
    """The total, split by the terms' degree."""
    by_input: list[InputShare]
    """The total, split by the inputs that the terms involve."""
    warnings: list[Warning]
    """What could make the numbers mislead."""
    notes: list[str]
    """How roles, washout and search were chosen."""
    search: str
    """The longest delay searched in full, for each degree."""
    washout: int
    """Steps dropped at the start of each trial."""
    trials: int
    """The number of separate runs."""
    step: float | None
    """The time between steps, in the time column's units."""
    alignment: Alignment | None
    """How the states were cut from an oscilloscope trace, if they were."""
    profiles: list[Profile] | None
    """For each input that has capacity spread over many delays, where that lies."""
    relaxation: Relaxation | None
    """How slowly the states relax, if that takes many steps."""
    convergence: Convergence | None
    """How the total grew with the record."""
    temporal: Temporal | None
    """What varies in time, if that was measured."""
    echo: Echo | None
    """The echo state check, where there were two runs with one input."""
    task: TaskResult | None
    """The trained readout, if there was a task."""
    settings: Settings
    """Those that reproduce it."""
    source: Source
    """Where the data came from."""
    singular_values: list[float]
    """Of the states, as fractions of the largest."""
    rank_cut: float
    """The fraction up to which a singular value does not count."""
    input_profiles: list[InputProfile]
    """One for each of `inputs`."""
    channels: list[Channel]
    """One for each of `states`."""
    channel_growth: list[GrowthStep]
    """The total as states are added, best first."""
    terms: list[Term]
    """The targets that have capacity, largest first."""


Method = Literal["fit", "paper"]


Regime = Literal["joint", "long", "ordered"]


class Whole(Record):
    """All the capacity that the states hold, whether or not single terms resolve it."""

    total: float
    """The best estimate."""
    interval: tuple[float, float]
    """The range that it is likely to lie in."""
    basis: Basis
    """What it rests on."""


Basis = Literal["fit", "repeats", "reruns"]


class Rest(Record):
    """A part of the rank that is no capacity."""

    cause: Cause
    """What takes it."""
    amount: float
    """How much."""


Cause = Literal["unknown", "start", "time", "noise"]


class Paired(Record):
    """The whole capacity by parity, as a paired drive measures it."""

    odd: float
    """Of degrees 1, 3, 5 and so on."""
    odd_interval: tuple[float, float]
    """Its interval."""
    even: float
    """Of degrees 2, 4, 6 and so on."""
    even_interval: tuple[float, float]
    """Its interval."""


class Projected(Record):
    """The whole capacity, as judged from the fit alone."""

    total: float
    """The best guess."""
    interval: tuple[float, float]
    """The range that it is likely to lie in."""
    bounded: bool
    """Whether the fit sets the range's upper end. Otherwise the rank or the ceiling does."""


class Ceiling(Record):
    """The capacity that noise leaves, from the part of the states that repeats when the input does."""

    total: float
    """The capacity, without what is `locked`."""
    interval: tuple[float, float]
    """Its interval."""
    repeats: int
    """How often a typical step was played."""
    sequences: int
    """How many different input sequences there were."""
    locked: Amount | None
    """What repeats whatever the input. With a single sequence, only drift and waves can be told to."""
    spectrum: list[float]
    """The share of each eigentask that repeats, largest first."""
    signal_to_noise: list[float]
    """The same as ratios of variances."""
    averaging: list[Averaging]
    """The ceiling of a mean over several runs."""
    eigentasks: list[Eigentask]
    """The first few of `spectrum`."""


class Amount(Record):
    """A capacity with its interval."""

    total: float
    """The capacity."""
    interval: tuple[float, float]
    """Its interval."""


class Averaging(Record):
    """The ceiling of a mean over repeats."""

    repeats: int
    """How many are averaged."""
    total: float
    """The ceiling."""
    interval: tuple[float, float]
    """Its interval."""


class Eigentask(Record):
    """The mixture of states that is least noisy, among those unrelated to the mixtures before it."""

    by_degree: list[float]
    """Its resolved capacity, for each entry of the report's `by_degree`."""
    terms: list[Part]
    """Its largest terms."""
    weights: list[float]
    """What each state is multiplied by, for a mixture of unit variance."""


class Part(Record):
    """A term of a breakdown or of an eigentask."""

    label: str
    """The product, as it is written in a formula."""
    factors: list[Factor]
    """Its polynomials."""
    capacity: float
    """Its capacity at all frequencies."""


class Factor(Record):
    """One polynomial of one delayed input."""

    input: int
    """The input's index in the report, from 0."""
    degree: int
    """The polynomial's degree."""
    delay: int
    """In steps."""


class DegreeShare(Record):
    """The terms of one degree."""

    degree: int
    """Their total degree."""
    capacity: float
    """Their capacity together."""
    varying: float | None
    """The part of the capacity that varies in time, if that was measured."""
    interval: tuple[float, float] | None
    """Its interval."""
    whole: WholeShare | None
    """All capacity of this degree, resolved or not."""


class WholeShare(Record):
    """All the capacity of one degree, or of one parity."""

    capacity: float
    """As much as could be told to be of that degree."""
    interval: tuple[float, float]
    """The range that it is likely to lie in, with what could not."""


class InputShare(Record):
    """The terms that involve exactly these inputs."""

    inputs: list[int]
    """The inputs."""
    capacity: float
    """The terms' capacity together."""
    interval: tuple[float, float] | None
    """Its interval."""


class Warning(Record):
    """Something that could make the numbers mislead."""

    code: str
    """Its kind, such as `drift`. The manual lists them."""
    message: str
    """What was found, in sentences."""
    cure: Cure | None
    """What would help, if a setting would."""


class Cure(Record):
    """Settings that remove a `Warning`."""

    label: str
    """What they do, in a few words."""
    settings: Settings
    """To be laid over the settings in use."""


class Settings(Record):
    """What to analyse, and how. Whatever is `None` is inferred, or takes its default. The command's flags and the report's `settings` have these names. A column is given by its name, or by its number from 1."""

    input: list[str] | None
    """The columns that drove the system."""
    states: list[str] | None
    """The state columns. By default they are all other columns of measurements."""
    time: str | None
    """The column of time stamps. An empty name means none."""
    trial: str | None
    """A column whose value changes where a new run begins. An empty name means none."""
    search: str | None
    """The longest delay for each total degree, such as `1:30,2:15,3:10`. By default it grows by itself."""
    washout: int | None
    """Leading state rows to drop in each trial."""
    method: Method | None
    """The estimator."""
    alpha: float | None
    """The level of significance, 0.01 by default."""
    factor: float | None
    """For `Method::Paper`: how many times the surrogates' top value a capacity must reach."""
    family: str | None
    """The polynomials: `sample` by default, `ranks`, or a named family such as `legendre`."""
    temporal: bool | None
    """Whether to measure capacity that varies in time as well."""
    hold: int | None
    """The rows of each held input value, which are folded into virtual nodes."""
    innovations: bool | None
    """Whether to analyse only the part of each input that the inputs' past does not predict."""
    detrend: bool | None
    """Whether to subtract a slow trend from each state."""
    average: bool | None
    """Whether to analyse the mean of the repeats of an input. By default the capacities are those of one run."""
    only_repeat: int | None
    """Analyses only this repeat of each input, counted from 1."""
    shift: int | None
    """Pairs each state row with the input this many rows below it."""
    rank_cut: float | None
    """Drops the directions whose singular value is this share of the largest, or less."""
    task: str | None
    """A readout to train: `narma10`, `narma10-symmetric`, `delay:STEPS` or `column:COL`."""
    seed: int | None
    """The seed of the surrogates."""


class Alignment(Record):
    """How an oscilloscope trace was cut into virtual nodes. With several traces, it describes the first."""

    period: float
    """The mean number of samples in a step of the input."""
    offset: float
    """The sample, from 0, at which the first input's first node begins. It is negative if the trace starts later than the input."""
    nodes: int
    """The virtual nodes in a step."""
    drift: float
    """The most samples by which the clock strayed from a steady period."""
    settled: tuple[float, float]
    """The part of each node that was averaged, as fractions of its length."""
    passes: int
    """How often the trace plays the input, in whole or in part."""


class Profile(Record):
    """Where the capacity of one input lies, including what is spread too thinly for single terms."""

    input: int
    """The input."""
    memory: list[float]
    """The capacity of degree 1 at each delay from 0. It is empty if the terms hold all of it."""
    pairs: list[list[float]]
    """The capacity of degree 2 in square cells of delays: for each cell of the longer delay, the cells of the shorter one up to it. It is empty if the terms hold all of it."""
    cell: int
    """The delays along the side of such a cell."""


class Relaxation(Record):
    """How slowly the states relax, where that takes many steps."""

    steps: float
    """The steps in which a typical channel's response falls to 1/e."""
    range: tuple[float, float]
    """The same for the fastest channel and for the slowest."""
    interval: float | None
    """For how many of the present steps each input value would better be held, unless the states ring."""
    advice: str
    """The same in sentences."""


class Convergence(Record):
    """The total from shorter parts of the record."""

    points: list[Point]
    """By rising length. The last is the whole record."""
    advice: str
    """The answer to “should I measure for longer?”."""


class Point(Record):
    """The result from only so many samples."""

    samples: int
    """The samples."""
    total: float
    """Their total."""
    interval: tuple[float, float]
    """Its interval."""


class Temporal(Record):
    """The capacity that varies in time."""

    varying: float
    """The part of the total that varies in time."""
    varying_interval: tuple[float, float] | None
    """Its interval."""
    by_frequency: list[FrequencyShare]
    """Largest first, with frequency 0 among them."""
    oscillations: list[Oscillation]
    """What was removed from the states before the analysis."""
    detrended: bool
    """Whether a slow trend was removed too."""
    readouts: list[Readout]
    """How well delayed inputs can be recovered."""
    steps_per_second: float | None
    """Turns cycles per step into hertz."""


class FrequencyShare(Record):
    """The terms of one frequency."""

    frequency: float
    """In cycles per step."""
    capacity: float
    """Their capacity together."""


class Oscillation(Record):
    """A free oscillation of the states."""

    frequency: float
    """In cycles per step."""
    share: float
    """Of the variance, in the mean over the states."""


class Readout(Record):
    """The share of a delayed input's variance that each readout recovers, on samples it was not taught."""

    input: int
    """The input."""
    delay: int
    """In steps."""
    fixed: float
    """With constant weights."""
    varying: float
    """With weights that follow the frequencies found."""


class Echo(Record):
    """Whether two runs with one input forget their different starts."""

    holds: bool
    """Whether they do."""
    verdict: str
    """The answer, in sentences."""
    distances: list[float]
    """Between the runs, from their first step on. Unrelated runs are 1 apart."""
    every: int | None
    """The steps that each of those stands for, if more than one."""


class TaskResult(Record):
    """A linear readout of the states, trained on the first samples and tested on the rest."""

    name: str
    """The task, in words."""
    verdict: str
    """The result, in sentences."""
    nrmse: float
    """The root mean square error over the target's standard deviation, on the test samples."""
    nrmse_interval: tuple[float, float] | None
    """Its interval. The earliest reports lack it."""
    predicted_nrmse: float | None
    """What the capacities foretell it to be, if the input is independent."""
    baseline_nrmse: float | None
    """That of a linear filter of the input, with no device."""
    training_nrmse: float
    """The error on the training samples."""
    training_samples: int
    """How many samples trained the readout."""
    test_samples: int
    """How many tested it."""
    needs: list[Need]
    """The target's largest terms."""
    target: Breakdown
    """The target, analysed like a state."""
    output: Breakdown
    """The readout's output, analysed like a state."""
    traces: tuple[list[float], list[float]]
    """The target and the output on the first test samples."""


class Need(Record):
    """A term of a task's target."""

    label: str
    """The product, as it is written in a formula."""
    factors: list[Factor]
    """Its polynomials."""
    needed: float
    """This term's share of the target's variance."""
    delivered: float
    """Its variance in the output, on the same scale."""
    held: float
    """Its capacity in the states."""
    lacking: bool
    """Whether the output has less than half of what is needed."""


class Breakdown(Record):
    """A result cut down to its totals and its largest terms."""

    rank: int
    """The number of independent states."""
    total: float
    """The capacity of all terms together."""
    total_interval: tuple[float, float] | None
    """Its interval."""
    whole: Whole | None
    """As in the `Report`."""
    projected: Projected | None
    """As in the `Report`."""
    ceiling: Amount | None
    """As in the `Report`."""
    locked: Amount | None
    """As in the `Ceiling`."""
    by_degree: list[DegreeShare]
    """The total, split by the terms' degree."""
    terms: list[Part]
    """The largest, each with all its frequencies."""


class Source(Record):
    """Where the analysed data came from."""

    files: list[str] | None
    spikes: SpikeSettings | None
    reading: Reading | None
    simulation: Simulation | None


class SpikeSettings(Record):
    """How a neural recording was turned into spike counts. Whatever is `None` had its default."""

    rate: float | None
    """Samples per second of the raw voltages."""
    channels: int | None
    """For binary voltages: the number of interleaved channels of 16-bit integers."""
    blank: float | None
    """Milliseconds that are left out on either side of each stimulus."""
    low: float | None
    """The lower edge of the band-pass, in hertz."""
    high: float | None
    """Its upper edge."""
    threshold: float | None
    """In multiples of the noise."""
    polarity: Polarity | None
    """Which side of zero counts."""
    dead_time: float | None
    """Milliseconds after a detection in which there can be no other."""
    bin: float | None
    """Milliseconds over which a continuous stimulus is averaged, to make one input value."""
    time_unit: str | None
    """`s`, `ms` or `us`: the unit of the times whose column does not name one."""


Polarity = Literal["both", "negative", "positive"]


class Reading(Record):
    """How files are laid out. Whatever is `None` is detected. The command's flags and the report's `source.reading` have these names."""

    encoding: str | None
    """The encoding of text, such as `shift_jis` or `gbk`."""
    header: int | None
    """The line that names the columns, or 0 if none does."""
    decimal: Decimal | None
    """The decimal mark. The other mark may then separate thousands."""
    layout: Layout | None
    """Whether the channels are the file's columns or its rows."""
    arrays: str | None
    """The names of the arrays or sheets to read, separated by commas."""
    join: Join | None
    """How several files, sheets or arrays belong together."""
    stride: int | None
    """Keeps only the last of every so many rows."""
    complex: Complex | None
    """What is analysed of complex arrays. By default it is both parts."""
    nodes: int | None
    """The virtual nodes in each step of an oscilloscope trace."""
    period: float | None
    """The samples in each step of a trace, which may be fractional."""
    offset: float | None
    """The sample of a trace, from 0, at which the first input's first node begins."""


Decimal = Literal["point", "comma"]


Layout = Literal["columns", "rows"]


Join = Literal["trials", "start", "end", "steps"]


Complex = Literal["parts", "intensity"]


class Simulation(Record):
    """All that reproduces a simulator's run."""

    system: str
    """`esn`, `narma10`, `limit-cycle`, `esn1d`, `culture` or `delay-loop`."""
    seed: int
    """Of the input and the weights."""
    parameters: dict[str, Value]
    """By the names of the options of `caplab simulate`. The others take their defaults."""


Value = bool | float | str


class InputProfile(Record):
    """What an input looks like."""

    histogram: list[Bin]
    """Of its values."""
    autocorrelation: list[float]
    """From lag 1."""
    polynomials: Recurrence
    """Those that the terms are made of."""


class Bin(Record):
    """One bar of a histogram."""

    range: tuple[float, float]
    """Its edges."""
    count: int
    """The values between them."""


class Recurrence(Record):
    """Orthonormal polynomials of x = (value − `shift`)/`scale`, with P₀ = 1 and `norms[n]`·Pₙ₊₁ = (x − `centres[n]`)·Pₙ − `norms[n−1]`·Pₙ₋₁."""

    shift: float
    """Is subtracted from the input."""
    scale: float
    """Then divides it."""
    centres: list[float]
    """One for each degree."""
    norms: list[float]
    """One for each degree."""


class Channel(Record):
    """What one state contributes to each degree."""

    constant: float
    """The constant of the state's expansion."""
    alone: list[float]
    """As in `Supplier`, for each entry of `by_degree`. `alone` adds up to the share of the state's variance that the terms explain."""
    lost: list[float]
    """What is lost without the state, for each entry of `by_degree`."""


class GrowthStep(Record):
    """The total of this state together with those listed before it."""

    state: int
    """The state."""
    total: float
    """The total."""


class Term(Record):
    """A product of polynomials of delayed inputs that the states hold."""

    label: str
    """The product, as it is written in a formula."""
    factors: list[Factor]
    """Its polynomials, newest first."""
    frequency: float
    """At which its strength varies, in cycles per step, or 0."""
    capacity: float
    """The share of its variance that a linear readout recovers."""
    interval: tuple[float, float] | None
    """The capacity's interval."""
    suppliers: list[Supplier]
    """The states that contribute the most."""
    coefficients: list[float]
    """What the product of polynomials is multiplied by in each state, in the state's units. In a time-varying term, these go with the cosine."""
    sine_coefficients: list[float] | None
    """In a time-varying term, those that go with the sine."""
    parts: tuple[float, float] | None
    """The capacities of the cosine and of the sine."""


class Supplier(Record):
    """What one state contributes to a term."""

    state: int
    """The state."""
    alone: float
    """The capacity of this state by itself."""
    lost: float
    """The capacity that is lost without it."""


class Scores(Record):
    """How well linear readouts of the states do. It serialises to the JSON that `caplab score` prints."""

    format: int
    """The version of this layout."""
    version: str
    """The release that made it."""
    summary: str
    """The result in one sentence."""
    convention: Convention | None
    """The other tool whose definitions were followed, if any."""
    samples: int
    """The time steps that were used."""
    inputs: list[str]
    """The inputs' names."""
    states: list[str]
    """The states' names."""
    tasks: list[Score]
    """Those that have a result, in the order in which they were asked for."""
    failures: list[FailedTask]
    """Those that have none."""
    metrics: Metrics
    """What does not depend on a task."""
    warnings: list[Warning]
    """What could make the numbers mislead."""
    notes: list[str]
    """How roles and washout were chosen, and what each figure means."""


Convention = Literal["rcbench", "charc", "prcpy"]


class Score(Record):
    """One task's error on samples that the readout was not taught."""

    name: str
    """As it was asked for."""
    title: str
    """The target, in words."""
    nmse: float
    """The mean square error over the target's variance."""
    interval: tuple[float, float]
    """Its 95% interval."""
    nrmse: float
    """Its square root."""
    nrmse_interval: tuple[float, float]
    """The interval of that."""
    baseline_nmse: float
    """The NMSE of a linear filter of the input, with no device."""
    baseline_interval: tuple[float, float]
    """Its interval."""
    beats_baseline: bool | None
    """Whether the device is better than that filter beyond chance, or worse. `None` is neither."""
    predicted_nmse: float | None
    """What the capacities foretell the NMSE to be, if the input is independent."""
    accuracy: float | None
    """For classes: the share of the samples that get the right one."""
    baseline_accuracy: float | None
    """The same for the filter."""
    ridge: float | None
    """The middle one of the folds' penalties, for each sample and for states of unit variance."""
    by_channels: list[Subsets]
    """The NMSE with only some of the states."""
    traces: tuple[list[float], list[float], list[float]]
    """The target, the readout and the filter on the last samples."""


class Subsets(Record):
    """A task's NMSE with so many of the states."""

    channels: int
    """How many."""
    best: float
    """With those that add the most on the training samples."""
    random: float
    """The mean over some random choices."""
    range: tuple[float, float]
    """The least and the greatest of those."""


class FailedTask(Record):
    """A task that diverged or could not be set up."""

    name: str
    """As it was asked for."""
    error: str
    """The cause and the remedy, in sentences."""


class Metrics(Record):
    """The figures of merit that do not depend on a task."""

    memory_capacity: float
    """The sum of `memory`."""
    memory: list[float]
    """The share of the first input that a readout recalls, for each delay from `first_delay`."""
    first_delay: int
    """0, or 1 under a convention."""
    memory_baseline: float
    """The part of the memory capacity that the present input gives by itself, at the delays from 1."""
    kernel_rank: int
    """How many independent signals the states hold."""
    generalisation_rank: int | None
    """The same for a second recording under inputs that are nearly alike."""
    nonlinearity: float
    """The mean of `nonlinearity_by_channel`."""
    nonlinearity_by_channel: list[float]
    """For each state, the share that a linear filter of the input does not explain. It includes noise."""


class SettingKeywords(TypedDict, total=False):
    input: Words | None
    states: Words | None
    time: Words | None
    trial: Words | None
    search: Words | None
    washout: int | None
    method: Method | None
    alpha: float | None
    factor: float | None
    family: Words | None
    temporal: bool | None
    hold: int | None
    innovations: bool | None
    detrend: bool | None
    average: bool | None
    only_repeat: int | None
    shift: int | None
    rank_cut: float | None
    seed: int | None


class ReadingKeywords(TypedDict, total=False):
    encoding: Words | None
    header: int | None
    decimal: Decimal | None
    layout: Layout | None
    arrays: Words | None
    join: Join | None
    stride: int | None
    complex: Complex | None
    nodes: int | None
    period: float | None
    offset: float | None
