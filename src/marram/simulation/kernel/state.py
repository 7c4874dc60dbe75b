"""The structs that one history works on. Times are hours; `History` leads to all the others."""

from __future__ import annotations

from math import inf

from marram.simulation.kernel.forcing_state import Forcing
from marram.simulation.kernel.structs import Bits, Constant, Struct, Tally

INSTANT = 1e-6  # events this close together are simultaneous

# Event.kind, in the order of handling within an instant
JOB_END, DELIVERY, PHASE_CHANGE, SHIFT, TOW, ROTATION, MODE, SHOCK = range(8)
TASK, ADVANCE, ORDER_AHEAD = range(8, 11)
# Mode.state. An inspection has something to find in DEFECTIVE and HIDDEN.
SOUND, DEFECTIVE, DEFECT_FOUND, HIDDEN, FAILED = range(5)
# Job.kind. The first three are also Job.rank, best first.
REPAIR, EARLY_REPAIR, PLANNED, PERMANENT_REPAIR = range(4)
# Job.state
IDLE, WAITING, UNDER_WAY, INTERRUPTED = range(4)
# Schedule.clock; WEAR stands for both the running and the age clock
CALENDAR, ELAPSED, WEAR, AT_PHASE = range(4)
# Schedule.sleep: what becomes of a routine's dates
AWAKE, COUNTED, IGNORED = range(3)
# Sister.stage
READY, HOLDING, OFFERING, RESTING, CLOSED = range(5)
# Sister.turn: she starts jobs on her own, or with the others; and may take a shared crew
ALONE, JOINTLY, GRANTED = range(3)
# History.error
TOO_MANY_EVENTS, TOO_MANY_ORDERS, TRACE_FULL = range(1, 4)
ABANDONED = -1  # a replay that can't count; see `forcing`


class Sampler(Struct):
    """A distribution, as `compiled.sampling` wants it."""

    family: int
    shift: float
    a: float
    b: float
    c: float
    d: float
    e: float


class Batch(Struct):
    """Draws made ahead of need."""

    next: float
    next_after: Bits  # the place in the stream that it follows
    after: Bits  # the same for `draws`
    count: int
    draws: list[float]
    sampler: Sampler


class Agenda(Struct):
    """Numbered things, taken in the order of their keys."""

    run: list[int]  # keys that came in rising order, as most do
    head: int
    tail: int
    best: int  # of the others
    tree: list[int]


class Timers(Struct):
    """Numbered alarms on one clock."""

    first: float = inf
    first_number: int
    times: list[float]
    tree: list[int]
    ticks_per_hour: float
    last_tick: float
    bits: int  # of a key, for the number


class Ledger(Struct):
    """A total that is also reported by year."""

    total: Tally
    before: float  # this year
    by_year: list[float]


class Event(Struct):
    """Something that falls due."""

    kind: int
    order: int  # of handling within an instant
    due: bool
    fast_path: bool  # a failure that is known at once, and whose repair waits for nothing
    timer: int  # on the calendar
    then: float = inf  # the time after next, if that is known
    wears_at: float = inf  # the hours in service at which it falls due, if it goes by those


class Node(Struct):
    """A component or gate, in the structure as it is known or as it truly is."""

    slack: int  # how many more children may go down; negative while it is down itself
    parent: Node | None  # if it has just one, which is no network, and is itself no top
    parents: list[Node]
    network: Network | None
    seen: int


class Network(Struct):
    """Where the paths through a network begin and end."""

    entry: Junction
    exit: Junction


class Junction(Struct):
    """A place in a network, passable while its node is up."""

    node: Node
    onward: list[Junction]
    seen: int


class Component(Event):
    """A machine. As an event it is the end of the stopping job on it."""

    number: int
    known_faults: int  # modes known to be failed, and the stopping job
    faults: int  # the same, with hidden failures
    halts: int  # reasons not to be in service: known down, idle, unused by the phase
    service: float  # hours in service; while in service, the service clock less those hours
    job: Job | None
    waiting: int  # jobs
    known: Node
    truth: Node
    only_wearing: Event | None  # if there is just one
    wearing: list[Event]  # modes and task clocks that go by hours in service
    failed: int  # modes
    failed_since: float
    failed_time: Tally
    down_since: float
    down_place: int  # in Vessel.down
    changed_in: int  # the last pass in which it went up or down
    was_up: bool  # before that pass
    tripped_in: int  # the last pass in which a failure or shock took it from known up
    harmed_in: int  # the last pass in which a job harmed it
    behind: bool  # the outage for which it is blamed
    asleep: bool  # has routines, and nothing has touched it in this pass
    needs_follow_up: bool  # has a standby member, modes that age while idle, or routines
    downtime: Tally
    fci: Tally
    deci: Tally
    dtci: Tally
    cost: Tally
    running: Tally
    failures: Tally
    defects_found: Tally
    runs: float
    slowness: float  # hours in service per running hour
    callout_ends: float
    member: Member | None
    modes: list[Mode]
    idle_modes: list[Mode]  # with alarms of their own: they age while it idles, or under stress
    jobs: list[Job]
    routines: list[Schedule]
    in_use: bool = True  # by the phase
    shock_key: Bits


class Mode(Event):
    """A failure mode. As an event it reaches `due_age`: the age of its defect or failure."""

    component: Component
    state: int
    age: float
    since: float  # when it had that age: hours in service, or calendar time if it has its own alarm
    age_rate: float
    due_age: float
    failure_age: float
    defect_age: float = inf
    restored_age: float
    failed_at: float
    onset: Sampler | None  # life, or age at the defect
    warning: Sampler | None  # P-F interval, or delay time
    repair: Job
    stream: Bits
    random_key: Bits  # of this life
    lives: Batch
    hidden: bool
    tracks_defect: bool  # the defect needs an event
    delayed: bool  # `warning` comes after `onset`, not before
    idle_ageing: float
    failures: Tally
    defects_found: Tally
    defects_missed: Tally
    early_repair: Job | None
    inspections: int
    per_start: float
    number: int  # in its component
    stresses: list[Stress]
    permanent_repair: Job | None  # the last that was raised


class Stress(Struct):
    """Faster ageing while a node is known down."""

    known: Node
    ageing: float


class Watch(Struct):
    """Whether any of some modes has failed."""

    modes: list[Mode]
    failed: Tally


class Job(Struct):
    """A repair, an early repair, or a task on one component."""

    component: Component
    state: int
    rank: int
    number: int
    key: int  # rank, instant raised and number: the best job has the least
    stream: Bits
    random_key: Bits  # of this occurrence
    times: Batch
    takes: Sampler
    modes: list[Mode]  # to restore or inspect
    restarts: list[Schedule]  # as it ends
    restores: float
    from_last_repair: bool
    stops: bool
    inspects: bool
    trivial: bool  # a repair with no cost, and no need of parts, crew or phase
    fast_path: bool  # as its mode is
    tests: bool
    keeps_system_up: bool
    held: bool  # by keep_system_up
    finds: float
    kit: Kit  # of this occurrence
    kits: list[Kit]  # to draw from, if there are several
    requests: list[Request]  # phase and people
    blocked_on: Request | None
    phases: Resource | None
    unavailable_before: float
    people: int
    crew: Resource | None  # if it takes people from one
    callout: Sampler | None
    man_hours: Ledger | None
    ledger: Ledger
    cost: float
    wage: float  # of all its people
    own_wage: float  # the same, if they are the ship's own
    schedule: Schedule | None
    includes: list[Schedule]
    included_by: list[Job]
    label: int  # its mode or task, for the trace
    kind: int
    aftermath: Aftermath | None
    labour: Labour | None
    is_shared: bool  # its `crew` is the fleet's
    raised_at: float  # if so


class Aftermath(Struct):
    """What a job leaves behind it."""

    harmed: Mode | None
    chance: float
    patched: Mode
    then: Job | None  # its permanent repair


class Labour(Struct):
    """A job's dealings with a crew that has hours, interrupts tasks or charges for visits."""

    crew: Crew
    shift: Shift | None  # if the job keeps to it
    to_resume: list[Request]
    serial: int  # of its start, among the crew's
    ends_at: float
    work_left: float  # while it is interrupted


class Crew(Struct):
    """Such a crew."""

    visit_cost: float
    jobs_begun: int
    jobs_open: int  # begun and not ended
    last_end: float = -inf
    # Only if it interrupts tasks:
    for_repairs: Resource | None  # the people who are free, or on tasks
    uninterrupted: Resource  # there while no task is interrupted
    interrupted: int
    tasks: list[Job]  # that have people
    task_count: int


class Shift(Event):
    """Each day's working hours. As an event they begin, if a job is waiting for that."""

    opens: float
    length: float
    open: Resource  # as it was when last looked at


class Kit(Struct):
    """The parts for one cause."""

    chance: float  # of this cause or an earlier one
    price: float
    requests: list[Request]


class Resource(Struct):
    """What jobs may have to wait for: a part, a crew's people, or the right phase."""

    free: int
    queues: list[WaitQueue]
    unavailable_hours: float  # phases: spent in none of them


class WaitQueue(Struct):
    """The jobs that wait for one amount of one resource."""

    resource: Resource
    amount: int
    tree: list[int]


class Request(Struct):
    """A job's place in a wait queue."""

    queue: WaitQueue
    place: int
    part: Part | None


class Part(Event):
    """A spare. As an event it is the next order coming due."""

    number: int
    on_hand: Resource
    stocked: bool
    stock: int
    reorder_at: int
    on_order: int
    needed: int  # by waiting jobs
    reserved: int  # for tasks that order ahead
    awaiting_port: int  # due, but not yet aboard
    ports: Resource | None
    lead_time: Sampler | None
    stream: Bits
    orders: int
    order_times: list[float]  # the latest first
    order_sizes: list[int]
    used: Ledger
    waits: Tally
    stock_out: Tally
    downtime: Tally  # of the system, waiting for it
    stock_wanted: list[float]  # jobs, by the stock that would have served them at once
    short_since: float = inf
    shortage: Tally  # the hours in which jobs lacked it
    shipping: Shipping | None


class Store(Part):
    """A part ashore. `needed` are the units that it owes, and `waits` those that found it empty."""

    owed_to: list[Shipping]  # a ring, the oldest order first
    owed: list[int]
    oldest: int
    debts: int
    sent: Tally


class Shipping(Struct):
    """How one vessel gets one part from the shore store."""

    store: Store
    part: Part
    sister: Sister
    posted: int  # ordered in this instant, and still to reach the store
    transfer: Sampler
    cost: float
    stream: Bits


class Task(Struct):
    """A task's totals, over its components."""

    done: Ledger
    overdue: Tally
    delayed: Tally  # starts later than it fell due, or than its window
    delay: Tally  # the hours of those
    done_by_phase: list[float]


class Schedule(Event):
    """When one task falls due on one component."""

    job: Job
    task: Task
    clock: int
    first: float
    every: float
    or_first: float = inf
    or_every: float = inf
    not_before: float  # on the calendar clock, for an occurrence that is put off
    window: float
    dates: int  # passed, on the calendar clock
    late_at: float = inf
    only_running: bool
    windowed: bool
    overdue_at_start: bool  # and so counted already; until it falls due
    may_be_overdue: bool  # this occurrence
    ordering: Ordering | None
    routine: bool  # a plain calendar inspection, which may sleep
    sleep: int
    per_hour: float  # dates
    unpaid: int  # dates counted in its sleep
    unpaid_weight: float
    unpaid_moment: float  # Σ weight × date


class Ordering(Event):
    """The parts that a task orders ahead. As an event, more may have come into sight."""

    schedule: Schedule
    ahead: float
    kit: Kit
    occurrences: int  # whose parts are reserved
    phase: Phase | None  # if the task is due at one


class Advance(Event):
    """An occasion to bring a task forward."""

    schedule: Schedule
    by: float


class Standby(Event):
    """A standby group. As an event it is the next rotation."""

    number: int
    members: list[Member]  # in their present order
    need: int
    need_by_phase: list[int]
    switch_back: bool
    rotate_every: float = inf
    rotations: int
    known: Node
    truth: Node


class Member(Struct):
    """One member of a standby group."""

    group: Standby
    on_duty: bool
    known: Node
    serving: Node | None  # on duty and truly up, where that can differ from what is known
    components: list[Component]


class Shock(Event):
    """A common cause."""

    number: int
    every: Sampler
    chance: float
    modes: list[Mode]
    stream: Bits


class Function(Struct):
    """Something watched."""

    top: Node
    loss: float
    is_down: bool
    down_since: float
    downtime: Tally
    outages: Tally
    known_top: Node
    slows_to: float = 1.0
    output: Output | None


class Output(Struct):
    """A function's supplies and demand, which set its tops."""

    supplies: list[Supply]
    demand_by_phase: list[float]
    demand: float
    shortfall: float
    since: float
    demanded: Tally  # amount × hours
    unmet: Tally


class Supply(Struct):
    """What one node gives while it is up."""

    truth: Node
    known: Node
    amount: float


class Copies(Struct):
    """Identical components, whose blame is added up in each history."""

    components: list[Component]
    fci: Tally
    deci: Tally
    dtci: Tally


class Phase(Struct):
    """A stage of the voyage. A study without phases has one that never ends."""

    top: Node  # always up where the system isn't needed
    known_top: Node
    running_top: Node  # up while things run
    downtime: Tally
    failures: Tally
    time: Tally
    passages: Tally
    safe_passages: Tally
    number: int
    needed: bool
    alongside: bool
    lasts: Sampler | None
    stream: Bits
    every: float = inf
    first_due: float = inf
    next_due: float = inf
    holds: bool
    tow_after: float = inf
    tow_cost: float
    off_hire: float
    cost: float
    uses: list[bool]  # for each of Vessel.phase_dependent
    allows: list[bool]  # for each of Vessel.phase_sets
    schedules: list[Schedule]
    advances: list[Advance]


class Headway(Event):
    """How fast the ship gets through a phase. As an event, a tow may be due."""

    pace: float = 1.0
    since: float
    left: float  # of the phase at that time, at full pace
    stopped_since: float = inf
    towed: bool


class Sister(Struct):
    """A vessel's dealings with her fleet."""

    history: History
    fleet: Fleet
    number: int
    stream: Bits
    stage: int
    turn: int
    is_active: bool
    ties: int  # jobs of shared crews and units that the store owes: with none, she can run ahead
    wanting: int  # those jobs that are waiting
    offer: Job | None  # that she would start next
    has_posted: bool
    queues: list[WaitQueue]  # for shared crews
    shippings: list[Shipping]


class Fleet(Struct):
    """Vessels that each have a history of their own, and what they share."""

    sisters: list[Sister]
    clocks: Timers  # when each must next be looked at
    active: list[Sister]  # in this instant, in their order
    active_count: int
    stores: list[Store]
    has_released: bool  # people of a shared crew


class History(Struct):
    """One vessel's time, order of events and randomness; or a fleet's, with only its stores."""

    now: float
    instant: int
    passes: int
    events: int
    most_events: int
    error: int
    random_key: Bits
    values: list[float]  # of empirical distributions
    vessel: Vessel
    forcing: Forcing | None
    fleet: Fleet | None
    sister: Sister | None

    ending: Component  # an early job end, kept off the calendar since most jobs are short
    ends_at: float = inf
    calendar: Timers
    by_timer: list[Event]
    due: Agenda
    by_order: list[Event]
    candidates: Agenda  # one for all jobs, so that the best gets a crew or a part first
    jobs: list[Job]
    frontier: int  # the worst job started in this instant; see `routines`
    ending_jobs: bool

    horizon: float
    year: int
    year_end: float
    year_ends: list[float]
    discount: float  # continuous, per hour
    points_per_hour: float  # of the curves

    visits: int
    node_stack: list[Node]
    junction_stack: list[Junction]
    tracing: bool
    trace: list[float]
    trace_length: int


class Vessel(Struct):
    """One ship in a history: her machinery, her voyage, and what is counted for her."""

    history: Constant[History]
    service_clock: float  # stops whenever nothing runs
    clock_lag: float
    running: bool
    wear: Timers  # on the service clock, one for each component
    any_fast_path: bool
    can_wait: bool  # so downtime isn't all work
    needs_follow_up: bool  # has functions, phases, routines, stress or costs by the hour

    components: list[Component]
    with_idle_modes: list[Component]  # whose ageing changes rate when the system stops
    stressed: list[Component]
    with_routines: list[Component]
    with_running_routines: list[Component]  # done only while they run
    woken: list[Component]
    woken_count: int
    held: list[Job]
    held_count: int
    groups: list[Standby]
    unsettled: Agenda  # of groups
    parts: list[Part]
    shocks: list[Shock]
    functions: list[Function]
    schedules: list[Schedule]
    copies: list[Copies]
    tasks: list[Task]  # only where it takes a fleet's totals
    at_breakdown: list[Advance]
    watch: Watch | None

    down: list[Component]
    down_count: int
    blamed: list[Component]
    blamed_count: int
    blamed_since: float
    in_outage: bool
    is_failure: bool
    is_breakdown: bool  # a failure that has become known; kept only for `at_breakdown`
    outage_since: float  # or since the phase changed
    last_outage_end: float

    phase: Phase
    phase_change: Event
    phase_since: float
    headway: Headway | None  # if any phase holds
    phases: list[Phase]
    voyage: list[Phase]
    leg: int
    periodic: list[Phase]
    phase_dependent: list[Component]  # that some phase doesn't use
    phase_sets: list[Resource]
    passage_failed: bool
    sailing: bool
    late: bool
    late_since: float

    ledgers: list[Ledger]
    rate: float  # of off-hire, now
    rate_since: float
    cost_per_failure: float
    next_risk: float  # what the next system failure adds
    risk_ratio: float
    first_risk: float
    risk_period: float  # in the long run, after which a failure counts as the first again
    risk_until: float = inf
    cost_moment: float  # Σ charge × time
    inspection: Ledger
    maintenance: Ledger
    part_cost: Ledger
    off_hire: Ledger
    per_failure: Ledger
    risk: Ledger

    failures: Tally
    outages: Tally
    first_failure: Tally
    total_cost: Tally
    faded_cost: Tally  # with weights that fall evenly from 1 at the start to 0 at the horizon
    own_labour: Tally
    sample_cost: Tally  # for percentiles: `total_cost` and `downtime`, which forcing leaves alone
    sample_downtime: Tally
    breakdowns: Tally
    needed: Tally
    downtime: Tally
    uptime: Tally
    failed: Tally
    for_work: Tally
    for_parts: Tally
    for_crew: Tally
    for_discovery: Tally
    for_port: Tally
    late_departures: Tally
    late_hours: Tally
    waiting_for_port: Tally
    delay: Tally
    tows: Tally
    down_curve: list[float]
    failure_curve: list[float]
    unneeded_curve: list[float]
