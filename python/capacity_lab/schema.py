"""The types of a result's attributes. `pytest --write-types` writes this file from the Rust types."""

from __future__ import annotations

from typing import Literal, TypeAlias

from capacity_lab._record import Record


class Alignment(Record):
    """How an oscilloscope trace was cut into virtual nodes. With several traces, it describes the first."""

    drift: float
    """The most samples by which the clock strayed from a steady period."""
    nodes: int
    """The virtual nodes in a step."""
    offset: float
    """The sample, from 0, at which the first input's first node begins. It is negative if the trace starts later than the input."""
    passes: int
    """How often the trace plays the input, in whole or in part."""
    period: float
    """The mean number of samples in a step of the input."""
    settled: tuple[float, float]
    """The part of each node that was averaged, as fractions of its length."""


class Amount(Record):
    """A capacity with its interval."""

    interval: tuple[float, float]
    """Its interval."""
    total: float
    """The capacity."""


class Averaging(Record):
    """The ceiling of a mean over repeats."""

    interval: tuple[float, float]
    """Its interval."""
    repeats: int
    """How many are averaged."""
    total: float
    """The ceiling."""


Basis: TypeAlias = Literal["fit", "repeats", "reruns"]
"""What the [`Whole`] rests on."""


class Bin(Record):
    """One bar of a histogram."""

    count: int
    """The values between them."""
    range: tuple[float, float]
    """Its edges."""


Cause: TypeAlias = Literal["unknown", "start", "time", "noise"]
"""Why a part of the rank is no capacity."""


class Channel(Record):
    """What one state contributes to each degree."""

    alone: list[float]
    """As in [`Supplier`], for each entry of `by_degree`. `alone` adds up to the share of the state's variance that the terms explain."""
    constant: float
    """The constant of the state's expansion."""
    lost: list[float]
    """What is lost without the state, for each entry of `by_degree`."""


Complex: TypeAlias = Literal["parts", "intensity"]
"""What is analysed of complex numbers."""


Convention: TypeAlias = Literal["rcbench", "charc", "prcpy"]
"""Another tool's definitions of the scores."""


Decimal: TypeAlias = Literal["point", "comma"]
"""The mark between a number's whole part and its fraction."""


class Echo(Record):
    """Whether two runs with one input forget their different starts."""

    distances: list[float]
    """Between the runs, from their first step on. Unrelated runs are 1 apart."""
    holds: bool
    """Whether they do."""
    verdict: str
    """The answer, in sentences."""
    every: int | None
    """The steps that each of those stands for, if more than one."""


class Factor(Record):
    """One polynomial of one delayed input."""

    degree: int
    """The polynomial's degree."""
    delay: int
    """In steps."""
    input: int
    """The input's index in the report, from 0."""


class FailedTask(Record):
    """A task that diverged or could not be set up."""

    error: str
    """The cause and the remedy, in sentences."""
    name: str
    """As it was asked for."""


class FrequencyShare(Record):
    """The terms of one frequency."""

    capacity: float
    """Their capacity together."""
    frequency: float
    """In cycles per step."""


class GrowthStep(Record):
    """The total of this state together with those listed before it."""

    state: int
    """The state."""
    total: float
    """The total."""


Input: TypeAlias = int


class InputShare(Record):
    """The terms that involve exactly these inputs."""

    capacity: float
    """The terms' capacity together."""
    inputs: list[Input]
    """The inputs."""
    interval: tuple[float, float] | None
    """Its interval."""


Join: TypeAlias = Literal["trials", "start", "end", "steps"]
"""How several tables belong together."""


Layout: TypeAlias = Literal["columns", "rows"]
"""Where a table's channels are."""


Method: TypeAlias = Literal["fit", "paper"]
"""How capacities are estimated."""


class Metrics(Record):
    """The figures of merit that do not depend on a task. Where samples were only classified, they are 0 or empty."""

    first_delay: int
    """0, unless other delays or a convention were asked for."""
    kernel_rank: int
    """How many independent signals the states hold."""
    memory: list[float]
    """The share of the first input that a readout recalls, for each delay from `first_delay`."""
    memory_baseline: float
    """The part of the memory capacity that the present input gives by itself, at the delays from 1."""
    memory_capacity: float
    """The sum of `memory`."""
    nonlinearity: float
    """The mean of `nonlinearity_by_channel`."""
    nonlinearity_by_channel: list[float]
    """For each state, the share that a linear filter of the input does not explain. It includes noise."""
    generalisation_rank: int | None
    """The same for a second recording under inputs that are nearly alike."""


class Need(Record):
    """A term of a task's target."""

    delivered: float
    """Its variance in the output, on the same scale."""
    factors: list[Factor]
    """Its polynomials."""
    held: float
    """Its capacity in the states."""
    label: str
    """The product, as it is written in a formula."""
    lacking: bool
    """Whether the output has less than half of what is needed."""
    needed: float
    """This term's share of the target's variance."""


class Oscillation(Record):
    """A free oscillation of the states."""

    frequency: float
    """In cycles per step."""
    share: float
    """Of the variance, in the mean over the states."""


Stretch: TypeAlias = tuple[float, float, float]


class Outline(Record):
    """A whole record at a glance."""

    rows: int
    """The rows of the table."""
    stretches: list[Stretch]
    """For each stretch that has states: its middle row, and their least and greatest value in standard deviations."""


class Paired(Record):
    """The whole capacity by parity, as a paired drive measures it."""

    even: float
    """Of degrees 2, 4, 6 and so on."""
    even_interval: tuple[float, float]
    """Its interval."""
    odd: float
    """Of degrees 1, 3, 5 and so on."""
    odd_interval: tuple[float, float]
    """Its interval."""


class Part(Record):
    """A term of a breakdown or of an eigentask."""

    capacity: float
    """Its capacity at all frequencies."""
    factors: list[Factor]
    """Its polynomials."""
    label: str
    """The product, as it is written in a formula."""


class Point(Record):
    """The result from only so many samples."""

    interval: tuple[float, float]
    """Its interval."""
    samples: int
    """The samples."""
    total: float
    """Their total."""


Polarity: TypeAlias = Literal["both", "negative", "positive"]
"""On which side of zero a voltage counts as a spike."""


class Profile(Record):
    """Where the capacity of one input lies, including what is spread too thinly for single terms."""

    cell: int
    """The delays along the side of such a cell."""
    input: int
    """The input."""
    memory: list[float]
    """The capacity of degree 1 at each delay from 0. It is empty if the terms hold all of it."""
    pairs: list[list[float]]
    """The capacity of degree 2 in square cells of delays: for each cell of the longer delay, the cells of the shorter one up to it. It is empty if the terms hold all of it."""


class Projected(Record):
    """The whole capacity, as judged from the fit alone."""

    bounded: bool
    """Whether the fit sets the range's upper end. Otherwise the rank or the ceiling does."""
    interval: tuple[float, float]
    """The range that it is likely to lie in."""
    total: float
    """The best guess."""


class Reading(Record):
    """How files are laid out. Whatever is `None` is detected.  The command's flags and the report's `source.reading` have these names."""

    arrays: str | None
    """The names of the arrays or sheets to read, separated by commas."""
    complex: Complex | None
    """What is analysed of complex arrays. By default it is both parts."""
    decimal: Decimal | None
    """The decimal mark. The other mark may then separate thousands."""
    drive: str | None
    """The names of the files, sheets or arrays that hold the input, separated by commas."""
    encoding: str | None
    """The encoding of text, such as `shift_jis` or `gbk`."""
    header: int | None
    """The line that names the columns, or 0 if none does."""
    join: Join | None
    """How several files, sheets or arrays belong together."""
    layout: Layout | None
    """Whether the channels are the file's columns or its rows."""
    nodes: int | None
    """The virtual nodes in each step of an oscilloscope trace."""
    offset: float | None
    """The sample of a trace, from 0, at which the first input's first node begins."""
    period: float | None
    """The samples in each step of a trace, which may be fractional."""
    stride: int | None
    """Keeps only the last of every so many rows."""


class Readout(Record):
    """The share of a delayed input's variance that each readout recovers, on samples it was not taught."""

    delay: int
    """In steps."""
    fixed: float
    """With constant weights."""
    input: int
    """The input."""
    varying: float
    """With weights that follow the frequencies found."""


class Recurrence(Record):
    """Orthonormal polynomials of x = (value − `shift`)/`scale`, with P₀ = 1 and `norms[n]`·Pₙ₊₁ = (x − `centres[n]`)·Pₙ − `norms[n−1]`·Pₙ₋₁."""

    centres: list[float]
    """One for each degree."""
    norms: list[float]
    """One for each degree."""
    scale: float
    """Then divides it."""
    shift: float
    """Is subtracted from the input."""


Regime: TypeAlias = Literal["joint", "long", "ordered"]
"""How [`Method::Fit`] goes about a record. The record decides that, not the user."""


class Relaxation(Record):
    """How slowly the states relax, where that takes many steps."""

    advice: str
    """The same in sentences."""
    range: tuple[float, float]
    """The same for the fastest channel and for the slowest."""
    steps: float
    """The steps in which a typical channel's response falls to 1/e."""
    interval: float | None
    """For how many of the present steps each input value would better be held, unless the states ring."""


RowItem: TypeAlias = int


Row: TypeAlias = tuple[RowItem, RowItem]


class Repair(Record):
    """A fault of the recording that was mended before the analysis."""

    code: str
    """Its kind, such as `slip`. The manual lists them."""
    message: str
    """What was found and done, in a sentence."""
    rows: list[Row]
    """The first and the last row of each place, from 1, for up to 200 places. It is empty for the whole record."""


class Rest(Record):
    """A part of the rank that is no capacity."""

    amount: float
    """How much."""
    cause: Cause
    """What takes it."""


ConfusionItem: TypeAlias = int


class Settings(Record):
    """What to analyse, and how. Whatever is `None` is inferred, or takes its default.  The command's flags and the report's `settings` have these names. A column is given by its name, or by its number from 1."""

    ahead: bool | None
    """Whether tasks ask for the step after the input's own row, which states that answer at once can give."""
    alpha: float | None
    """The level of significance, 0.01 by default."""
    as_recorded: bool | None
    """Whether to take the rows as they are. By default, faults that are beyond doubt are mended."""
    average: bool | None
    """Whether to analyse the mean of the repeats of an input. By default the capacities are those of one run."""
    detrend: bool | None
    """Whether to subtract a slow trend from each state."""
    factor: float | None
    """For [`Method::Paper`]: how many times the surrogates' top value a capacity must reach."""
    family: str | None
    """The polynomials: `sample` by default, `ranks`, or a named family such as `legendre`."""
    hold: int | None
    """The rows of each held input value, which are folded into virtual nodes."""
    innovations: bool | None
    """Whether to analyse only the part of each input that the inputs' past does not predict."""
    input: list[str] | None
    """The columns that drove the system."""
    memoryless: bool | None
    """Whether the system has no memory, so that the order of the rows means nothing."""
    method: Method | None
    """The estimator."""
    only_repeat: int | None
    """Analyses only this repeat of each input, counted from 1."""
    rank_cut: float | None
    """Drops the directions whose singular value is this share of the largest, or less."""
    rows: str | None
    """The first and the last row to use, counted from 1, such as `501:3000`. Either may be left out."""
    search: str | None
    """The longest delay for each total degree, such as `1:30,2:15,3:10`. By default it grows by itself."""
    seed: int | None
    """The seed of the surrogates."""
    shift: int | None
    """Pairs each state row with the input this many rows below it."""
    states: list[str] | None
    """The state columns. By default they are all other columns of measurements."""
    task: str | None
    """A readout to train and to explain: any task of a [`Scoring`] but classes and `generate`."""
    temporal: bool | None
    """Whether to measure capacity that varies in time as well."""
    time: str | None
    """The column of time stamps. An empty name means none."""
    trial: str | None
    """A column whose value changes where a new run begins. An empty name means none."""
    washout: int | None
    """Leading state rows to drop in each trial."""


class SpikeSettings(Record):
    """How a neural recording was turned into spike counts. Whatever is `None` had its default."""

    bin: float | None
    """Milliseconds over which a continuous stimulus is averaged, to make one input value."""
    blank: float | None
    """Milliseconds that are left out on either side of each stimulus."""
    channels: int | None
    """For binary voltages: the number of interleaved channels of 16-bit integers."""
    dead_time: float | None
    """Milliseconds after a detection in which there can be no other."""
    high: float | None
    """Its upper edge."""
    low: float | None
    """The lower edge of the band-pass, in hertz."""
    polarity: Polarity | None
    """Which side of zero counts."""
    rate: float | None
    """Samples per second of the raw voltages."""
    threshold: float | None
    """In multiples of the noise."""
    time_unit: str | None
    """`s`, `ms` or `us`: the unit of the times whose column does not name one."""


Stage: TypeAlias = Literal["none", "encoder", "detector", "dynamics", "unclear"]
"""Where a [`Nonlinearity`] arises."""


class Subsets(Record):
    """A task's NMSE with so many of the states."""

    best: float
    """With those that add the most on the training samples."""
    channels: int
    """How many."""
    random: float
    """The mean over some random choices."""
    range: tuple[float, float]
    """The least and the greatest of those."""


class Supplier(Record):
    """What one state contributes to a term."""

    alone: float
    """The capacity of this state by itself."""
    lost: float
    """The capacity that is lost without it."""
    state: int
    """The state."""


class Temporal(Record):
    """The capacity that varies in time."""

    by_frequency: list[FrequencyShare]
    """Largest first, with frequency 0 among them."""
    detrended: bool
    """Whether a slow trend was removed too."""
    oscillations: list[Oscillation]
    """What was removed from the states before the analysis."""
    readouts: list[Readout]
    """How well delayed inputs can be recovered."""
    varying: float
    """The part of the total that varies in time."""
    steps_per_second: float | None
    """Turns cycles per step into hertz."""
    varying_interval: tuple[float, float] | None
    """Its interval."""


class Term(Record):
    """A product of polynomials of delayed inputs that the states hold."""

    capacity: float
    """The share of its variance that a linear readout recovers."""
    coefficients: list[float]
    """What the product of polynomials is multiplied by in each state, in the state's units. In a time-varying term, these go with the cosine."""
    factors: list[Factor]
    """Its polynomials, newest first."""
    frequency: float
    """At which its strength varies, in cycles per step, or 0."""
    label: str
    """The product, as it is written in a formula."""
    suppliers: list[Supplier]
    """The states that contribute the most."""
    interval: tuple[float, float] | None
    """The capacity's interval."""
    parts: tuple[float, float] | None
    """The capacities of the cosine and of the sine."""
    sine_coefficients: list[float] | None
    """In a time-varying term, those that go with the sine."""


Value: TypeAlias = bool | float | str
"""The value of a simulator's parameter."""


class Whole(Record):
    """All the capacity that the states hold, whether or not single terms resolve it."""

    basis: Basis
    """What it rests on."""
    interval: tuple[float, float]
    """The range that it is likely to lie in."""
    total: float
    """The best estimate."""


class WholeShare(Record):
    """All the capacity of one degree, or of one parity."""

    capacity: float
    """As much as could be told to be of that degree."""
    interval: tuple[float, float]
    """The range that it is likely to lie in, with what could not."""


class Convergence(Record):
    """The total from shorter parts of the record."""

    advice: str
    """The answer to “should I measure for longer?”."""
    points: list[Point]
    """By rising length. The last is the whole record."""


class Cure(Record):
    """Settings that remove a [`Warning`]."""

    label: str
    """What they do, in a few words."""
    settings: Settings
    """To be laid over the settings in use."""


class DegreeShare(Record):
    """The terms of one degree."""

    capacity: float
    """Their capacity together."""
    degree: int
    """Their total degree."""
    interval: tuple[float, float] | None
    """Its interval."""
    varying: float | None
    """The part of the capacity that varies in time, if that was measured."""
    whole: WholeShare | None
    """All capacity of this degree, resolved or not."""


class Eigentask(Record):
    """The mixture of states that is least noisy, among those unrelated to the mixtures before it."""

    by_degree: list[float]
    """Its resolved capacity, for each entry of the report's `by_degree`."""
    terms: list[Part]
    """Its largest terms."""
    weights: list[float]
    """What each state is multiplied by, for a mixture of unit variance."""


class InputProfile(Record):
    """What an input looks like."""

    autocorrelation: list[float]
    """From lag 1."""
    histogram: list[Bin]
    """Of its values."""
    polynomials: Recurrence
    """Those that the terms are made of."""


class Nonlinearity(Record):
    """Whether an encoder before a linear device, or a detector after one, would explain the nonlinear terms."""

    origin: Stage
    """Where it arises."""
    verdict: str
    """The same in sentences."""
    beyond: float | None
    """The share of the channels' nonlinear response that the better of those two explanations leaves, from 0 to 1."""


class Score(Record):
    """One task's error on samples that the readout was not taught."""

    baseline_interval: tuple[float, float]
    """Its interval."""
    baseline_nmse: float
    """The NMSE of a linear filter of the input, with no device."""
    by_channels: list[Subsets]
    """The NMSE with only some of the states."""
    interval: tuple[float, float]
    """Its 95% interval."""
    name: str
    """As it was asked for."""
    nmse: float
    """The mean square error over the target's variance."""
    nrmse: float
    """Its square root."""
    nrmse_interval: tuple[float, float]
    """The interval of that."""
    title: str
    """The target, in words."""
    traces: tuple[list[float], list[float], list[float]]
    """The target, the readout and the filter on the last samples."""
    accuracy: float | None
    """For classes: the share of the samples that get the right one."""
    accuracy_interval: tuple[float, float] | None
    """Its 95% interval."""
    baseline_accuracy: float | None
    """The accuracy of the linear filter. With no input, it is that of always naming the largest class."""
    beats_baseline: bool | None
    """Whether the device is better than the linear filter beyond chance, or worse. `None` is neither."""
    chance: float | None
    """The share of the largest class."""
    classes: list[str] | None
    """The names of the classes."""
    confusion: list[list[ConfusionItem]] | None
    """For each true class, how many of its samples were given each class."""
    polynomial_nmse: float | None
    """The NMSE of a small polynomial filter of the input."""
    predicted_nmse: float | None
    """What the capacities foretell the NMSE to be, if the input is independent."""
    ridge: float | None
    """The middle one of the folds' penalties, for each sample and for states of unit variance."""
    valid_time: float | None
    """For `generate`: the median number of steps for which the closed loop follows the series."""


class Simulation(Record):
    """All that reproduces a simulator's run."""

    parameters: dict[str, Value]
    """By the names of the options of `caplab simulate`. The others take their defaults. For `equations`, `model` is their text, and their own parameters go by their names."""
    seed: int
    """Of the input and the weights."""
    system: str
    """`esn`, `narma10`, `limit-cycle`, `esn1d`, `culture`, `delay-loop` or `equations`."""


class Source(Record):
    """Where the analysed data came from."""

    files: list[str] | None
    """Their names. Arrays have none."""
    reading: Reading | None
    """What the user settled about the files' layout, if anything."""
    spikes: SpikeSettings | None
    """How the files were turned into spike counts, if they were."""
    simulation: Simulation | None
    """All that reproduces the run."""


class Warning(Record):
    """Something that could make the numbers mislead."""

    code: str
    """Its kind, such as `drift`. The manual lists them."""
    message: str
    """What was found, in sentences."""
    cure: Cure | None
    """What would help, if a setting would."""


class Breakdown(Record):
    """A result cut down to its totals and its largest terms."""

    by_degree: list[DegreeShare]
    """The total, split by the terms' degree."""
    rank: int
    """The number of independent states."""
    terms: list[Part]
    """The largest, each with all its frequencies."""
    total: float
    """The capacity of all terms together."""
    ceiling: Amount | None
    """As in the [`Report`]."""
    locked: Amount | None
    """As in the [`Ceiling`]."""
    projected: Projected | None
    """As in the [`Report`]."""
    total_interval: tuple[float, float] | None
    """Its interval."""
    whole: Whole | None
    """As in the [`Report`]."""


class Ceiling(Record):
    """The capacity that noise leaves, from the part of the states that repeats when the input does."""

    averaging: list[Averaging]
    """The ceiling of a mean over several runs."""
    eigentasks: list[Eigentask]
    """The first few of `spectrum`."""
    interval: tuple[float, float]
    """Its interval."""
    repeats: int
    """How often a typical step was played."""
    sequences: int
    """How many different input sequences there were."""
    signal_to_noise: list[float]
    """The same as ratios of variances."""
    spectrum: list[float]
    """The share of each eigentask that repeats, largest first."""
    total: float
    """The capacity, without what is `locked`."""
    locked: Amount | None
    """What repeats whatever the input. With a single sequence, only drift and waves can be told to."""


class Scores(Record):
    """How well linear readouts of the states do. It serialises to the JSON that `caplab score` prints."""

    failures: list[FailedTask]
    """Those that have none."""
    format: int
    """The version of this layout."""
    inputs: list[str]
    """The inputs' names."""
    metrics: Metrics
    """What does not depend on a task."""
    notes: list[str]
    """How roles and washout were chosen, and what each figure means."""
    samples: int
    """The time steps that were used."""
    states: list[str]
    """The states' names."""
    summary: str
    """The result in one sentence."""
    tasks: list[Score]
    """Those that have a result, in the order in which they were asked for."""
    version: str
    """The release that made it."""
    warnings: list[Warning]
    """What could make the numbers mislead."""
    convention: Convention | None
    """The other tool whose definitions were followed, if any."""
    repairs: list[Repair] | None
    """What was mended before the readouts were trained."""


class TaskResult(Record):
    """A linear readout of the states, tested on samples that it was not trained on."""

    name: str
    """The task, in words."""
    needs: list[Need]
    """The target's largest terms."""
    nrmse: float
    """The root mean square error over the target's standard deviation, on the test samples."""
    output: Breakdown
    """The readout's output, analysed like a state."""
    target: Breakdown
    """The target, analysed like a state."""
    test_samples: int
    """How many tested it."""
    traces: tuple[list[float], list[float]]
    """The target and the output on the first test samples."""
    training_nrmse: float
    """The error on the training samples."""
    training_samples: int
    """How many samples trained the readout."""
    verdict: str
    """The result, in sentences."""
    baseline_nrmse: float | None
    """That of a linear filter of the input, with no device."""
    nrmse_interval: tuple[float, float] | None
    """Its interval. The earliest reports lack it."""
    predicted_nrmse: float | None
    """What the capacities foretell it to be, if the input is independent."""


class Report(Record):
    """The result of an analysis. It serialises to the JSON that the command prints and the page opens.  Intervals are `[low, high]` at 95%. Inputs and states are referred to by their index from 0."""

    by_degree: list[DegreeShare]
    """The total, split by the terms' degree."""
    by_input: list[InputShare]
    """The total, split by the inputs that the terms involve."""
    channel_growth: list[GrowthStep]
    """The total as states are added, best first."""
    channels: list[Channel]
    """One for each of `states`."""
    format: int
    """The version of this layout."""
    input_profiles: list[InputProfile]
    """One for each of `inputs`."""
    inputs: list[str]
    """The inputs' names."""
    method: Method
    """The estimator."""
    notes: list[str]
    """How roles, washout and search were chosen."""
    rank: int
    """The number of independent states, which bounds the total."""
    rank_cut: float
    """The fraction up to which a singular value does not count."""
    samples: int
    """The time steps that were analysed."""
    search: str
    """The longest delay searched in full, for each degree."""
    settings: Settings
    """Those that reproduce it."""
    singular_values: list[float]
    """Of the states, as fractions of the largest."""
    source: Source
    """Where the data came from."""
    states: list[str]
    """The states' names."""
    summary: str
    """The result in one sentence."""
    targets_searched: int
    """How many products of polynomials were tried."""
    terms: list[Term]
    """The targets that have capacity, largest first."""
    total: float
    """The capacity of all terms that were resolved."""
    trials: int
    """The number of separate runs."""
    unexplained: float
    """The rank less the total."""
    version: str
    """The release that made it."""
    warnings: list[Warning]
    """What could make the numbers mislead."""
    washout: int
    """Steps dropped at the start of each trial."""
    alignment: Alignment | None
    """How the states were cut from an oscilloscope trace, if they were."""
    ceiling: Ceiling | None
    """The whole capacity, as measured by repeats of the input, if there were any."""
    convergence: Convergence | None
    """How the total grew with the record."""
    copied: float | None
    """How much of the `whole` is there because states merely copy an input, if any do."""
    detection_limit: float | None
    """The smallest capacity that was likely to be found."""
    echo: Echo | None
    """The echo state check, where there were two runs with one input."""
    limit: str | None
    """What limits the system, and what would help most."""
    nonlinearity: Nonlinearity | None
    """Where the nonlinear terms arise. The earliest reports lack it."""
    paired: Paired | None
    """The `whole` by parity, after a paired drive."""
    profiles: list[Profile] | None
    """For each input that has capacity spread over many delays, where that lies."""
    projected: Projected | None
    """The whole capacity, as judged from the fit alone. Only the `fit` estimator gives it."""
    record: Outline | None
    """If anything was mended: the least and the greatest of the states in each of some even stretches of the rows as they were recorded."""
    regime: Regime | None
    """How `fit` went about it. The earliest reports lack it."""
    relaxation: Relaxation | None
    """How slowly the states relax, if that takes many steps."""
    repairs: list[Repair] | None
    """What was mended before the analysis."""
    rest: list[Rest] | None
    """The rank less the `whole`, by cause."""
    step: float | None
    """The time between steps, in the time column's units."""
    task: TaskResult | None
    """The trained readout, if there was a task."""
    temporal: Temporal | None
    """What varies in time, if that was measured."""
    total_interval: tuple[float, float] | None
    """The total's interval."""
    whole: Whole | None
    """The best estimate of all the capacity, from whatever the recording offers. The `paper` estimator has it only where it was measured, and the earliest reports lack it."""
    without_drift: Whole | None
    """The `whole` that the states would have without their slow trend, if they drift."""
