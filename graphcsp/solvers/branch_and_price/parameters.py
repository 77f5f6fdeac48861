"""Every tuning number of branch-and-price. They change its speed, and never what it proves.

The solver reads ``PARAMETERS`` as it runs, so an experiment can set a field before it solves. The
values come from the benchmarks in ``benchmarks/``. Unless a field says otherwise, times are in
seconds, a *typical cost* is ``Precision.typical``, and numbers of columns are for each task.
"""

from dataclasses import dataclass


@dataclass(slots=True)
class Parameters:
    # Sizes of input, in tasks and arcs.
    tiny_tasks: int = 60
    """Up to here, branching needs no primal heuristic before it."""
    tiny_arcs: int = 500
    """With this few too, simplex solves the root by itself, and nothing is compiled."""
    provable_tasks: int = 250
    """Up to here, branching has a fair chance to finish."""
    huge_tasks: int = 2500
    """From here, pricing gets less effort for each task, and resource relaxations come first."""
    smallest_part: int = 40
    """Components with fewer tasks are solved together."""

    # Sharing the time.
    threads: int = 2
    turn_seconds: float = 0.03
    """How long a job keeps a thread."""
    callback_seconds: float = 0.1
    head_start_seconds: float = 1.0
    """How long the proof runs alone, on a network with fewer than ``head_start_arcs``."""
    head_start_arcs: int = 20_000
    crews_urgency: float = 6
    """The weight of a part that may still save a crew, beside one that cannot."""
    branching_seconds: float = 15.0
    """How long branching keeps a whole thread, if the input is provable."""
    branching_gap: float = 0.01
    """Below this relative gap, it keeps the thread for longer."""
    branching_share: float = 0.1
    """Its share of a thread otherwise."""
    urgent_pricing_gap: float = 0.003
    """From this relative gap between the root LP and its bound, the proof has a whole thread."""
    seconds_after_giving_up: float = 60.0
    """How long the heuristics go on, with no time limit, once a proof has given up."""

    # The root node.
    root_steps: int = 120
    """Iterations of column generation before the primal heuristics."""
    root_fewest_steps: int = 24
    """Iterations before simplex may take over an LP that is nearly integral."""
    nearly_integral_columns: int = 150
    """Such an LP uses at most this many columns beyond its crew count."""
    columns_for_simplex: int = 2
    root_beam_width: int = 20
    cheapest_duty_effort: tuple[int, int] = (2, 256)
    """Labels a cell, and buckets, to bound the cost of any one duty."""
    resource_relaxation_steps: int = 600

    # The augmented Lagrangian method. Penalty parameters are in typical duals.
    master_steps: int = 300
    """The most iterations for one LP."""
    multiplier_updates: int = 4
    """Between two rounds of pricing."""
    sweeps_per_update: int = 5
    full_sweep_every: int = 5
    """The other sweeps pass over only the active columns."""
    active_margin: float = 0.1
    """A column is active if its reduced cost is below this many penalty parameters."""
    least_penalty: float = 0.05
    most_penalty: float = 5.0
    resumed_penalty: float = 6
    """After a warm start, as a multiple of the least."""
    penalty_growth: float = 1.1
    residual_balance: float = 10
    """How much more the primal residual counts than the dual one."""
    covering_residual_balance: float = 100
    """The same where covering the tasks matters most: in a dive, and in the LP on crews."""
    side_row_penalty: float = 0.01
    """Of the crew count and the quotas, relative to a task's row."""
    work_row_penalty: float = 0.2
    """The same, for the row that ties the duals to work."""
    first_dual_share: float = 0.8
    """With a free crew count, duals start at this share of the cost for each task."""
    blind_dual_share: float = 0.3
    """A typical dual, in typical costs, where no column has a cost yet."""
    typical_change_dual: float = 0.1
    """A typical dual in a repair, in duties kept."""
    pool_columns: int = 8
    """How many survive pruning."""
    dual_smoothing: float = 0.15
    """The weight of the newest duals in the moving average that bounds are priced at."""
    steady_infeasibility: float = 1e-3
    """The LP is steady below this infeasibility for each task, and this change in its value."""
    steady_change: float = 1e-4
    master_gap: float = 1e-3
    """A steady LP this near to its bound is solved."""

    # The effort of pricing within that method, in steps of the labelling algorithm.
    pricing_budget: float = 400.0
    """Steps for each task in one round, or else for each arc of the pricing graph, if more."""
    arc_pricing_budget: float = 30.0
    crews_pricing_budget: float = 250.0
    """Where duties are only counted, many are as good as each other."""
    most_pricing_budget: float = 2400.0
    effort_levels: tuple[tuple[int, int, int], ...] = (
        (1, 64, 4),
        (1, 64, 7),
        (1, 128, 13),
        (1, 270, 26),
        (1, 270, 40),
        (2, 270, 40),
        (3, 270, 40),
    )
    """Labels in a cell, buckets, and cells by age."""
    first_effort_level: int = 2
    effort_period: int = 6
    """Rounds between changes of level."""
    over_budget: float = 1.5
    """The level falls above this multiple of the budget, and rises below the budget over this."""
    under_budget: float = 1.3
    dense_arcs: int = 10
    """From so many arcs a node, most rounds search only the core of the graph."""
    full_pricing_every: int = 6
    core_memory: int = 2
    """The core has the arcs that were used in so many full searches before the last."""
    crossover_links: int = 8
    """The most out of each task in one round of crossover, and the joins to try at each task."""
    crossover_joins: int = 2500
    least_crossover_gain: float = 0.04
    """As a share of labelling's. In a degenerate LP, lesser columns would crowd out the pool."""
    crossover_yield: float = 0.3
    """If it adds fewer than this share of labelling's columns, it pauses for so many rounds."""
    crossover_pause: int = 10
    bounding_every: int = 5
    """The fewest iterations between two searches for a bound."""
    bounding_infeasibility: float = 1e-2
    """For each task: above it, the duals are too poor to be worth such a search."""
    master_step_cost: int = 300
    """What solving the master counts as, for each task."""
    first_bounding_share: float = 1
    """Steps for bounds, for each other step: before the primal heuristics, and after them."""
    bounding_share: float = 6
    missed_gain_ratio: float = 3
    """The budget doubles if bounding finds this many times the gain that ordinary pricing did,"""
    missed_gain_share: float = 0.03
    """and that gain, for all crews, is this share of the objective."""
    large_pricing_gap: float = 0.03
    """A bound this far below the LP's value calls for a resource relaxation."""

    # The labelling algorithm and its completion bounds.
    age_cells: int = 13
    stretch_cells: int = 4
    lone_stretch_cells: int = 24
    """Where the stretch is the only resource."""
    most_varieties: int = 18
    label_growth: int = 4
    """By which the labels in a cell grow with each rise in effort."""
    most_labels_per_cell: int = 2048
    most_labels: int = 3_000_000
    """In one search, if the rules have no state."""
    largest_kept_buffer: int = 48 * 2**20
    """In bytes."""
    diagnosis_labels: int = 64
    """The most in a cell, to prove that no duty holds a task."""
    buckets: int = 64
    fine_buckets: int = 512
    """Where work is the only limit."""
    bucket_growth: int = 3
    most_buckets: int = 1024
    most_time_buckets: int = 200
    """Rounding does not add up along a duty in these, as it does in those of work."""
    most_span_buckets: int = 96
    """Where the span only limits a duty, and does not set its cost."""
    most_table_entries: int = 16_000_000
    coarse_work_phases: int = 4
    """The most phases by the time of the last break, unless there are so many buckets for each."""
    buckets_per_phase: int = 54
    most_counted_in_phases: int = 7
    """Only a limit on pieces or splits below this is worth the tables' planes."""
    buckets_per_step: int = 64
    """Filling so many takes the time of one step."""
    rows_for_a_node: int = 6
    """A node's row of a table takes the time of so many arcs."""

    # Exact pricing by windows of time.
    window_effort: tuple[int, int, int] = (1024, 540, 40)
    """Labels in a cell, buckets, and cells by age."""
    window_steps: int = 8_000_000
    """A window that takes more is split."""
    table_multiple: float = 2
    """But it may always take this multiple of the steps of its completion bounds."""
    round_share: float = 0.1
    """A round's budget is this share of the LP's steps so far, within the range below."""
    round_steps: tuple[int, int] = (10_000_000, 250_000_000)
    margin_fall: float = 3
    """The most by which the margin is divided after a round."""
    margin_over_gain: float = 0.15
    """The least margin, as a share of the gain of the best duty known."""
    least_retry_margin: float = 0.04
    """After a search gives up: the least margin, as a share of what heuristic pricing proved."""

    # Column generation by simplex, and branching.
    artificial_cost: float = 100
    """In typical costs, or else this multiple of the largest dual, whichever is more."""
    artificial_cost_over_duals: float = 4
    artificial_cost_growth: float = 30
    stalling_columns: int = 5
    """A heuristic round that adds fewer makes pricing try harder."""
    smallest_pool: int = 800
    """Columns in all."""
    simplex_work: int = 200_000
    """Pivots times tasks, between pauses."""
    simplex_pauses: int = 300
    """After so many, and one for each task, HiGHS is taken to be stuck."""
    branching_flow: float = 0.6
    """It branches on the arc whose flow is nearest to this."""
    plunge_gap: float = 0.1
    """A plunge ends when its bound is this share of the gap above the least."""
    rounding_nodes: int = 6_000
    """Tasks times nodes that may be opened only because of the margin for rounding."""

    # Column enumeration, and branch-and-bound with reduced-cost fixing.
    tree_head_start: int = 60
    """Steps of the branch-and-price tree before enumeration begins."""
    enumeration_steps: int = 60
    """Its steps for each further one of that tree."""
    first_target_gap: float = 0.5
    """How far the first target is above the bound, in typical costs."""
    target_growth: float = 1.13
    """Of that gap. It grows faster after a tree with few nodes."""
    fast_target_growth: float = 1.5
    small_tree_nodes: int = 100
    most_targets: int = 60
    first_tree_nodes: int = 300
    """A tree may have so many nodes, plus this multiple of the last one's."""
    tree_growth: int = 25
    listing_labels: int = 32_768
    """The most in a cell."""
    listing_labels_per_duty: int = 30
    most_listing_labels: int = 1_200_000
    """In one search. They limit the memory."""
    listing_steps: int = 200
    """Of labelling, for each duty that there is room to list."""
    window_columns: int = 200_000
    """The most in one window of sign-on times."""
    columns_for_a_split: int = 10_000
    """Each so many in the last list allow one more window."""
    most_listed_entries: int = 8_000_000
    """The most tasks of all the listed duties. It limits the memory."""
    node_penalty: float = 0.03
    """The penalty parameter, as a share of the gap to the target."""
    node_active_margin: float = 0.7
    active_columns: int = 20
    node_updates: int = 40
    """Of the multipliers, between two rounds of fixing."""
    node_rounds: int = 30
    first_node_rounds: int = 20
    """The fewest at the root, whose primal solution starts from a guess."""
    node_tolerance: float = 0.7
    """A node is branched on once its bound is this near its LP's value: see ``Stopping``."""

    # Diving.
    dive_integral_flow: float = 0.99
    """An arc with this flow is forced without counting as a rounding."""
    dive_least_flow: float = 0.05
    dive_rounded_share: float = 0.03
    """Of the arcs still to choose, the share that is rounded between two solves."""
    dive_surviving_flow: float = 0.8
    """The share of an arc's flow that the choices before it must leave."""
    dive_integral_column: float = 0.9
    dive_rounded_columns: float = 0.06
    """Of the duties still to choose, the share that is rounded between two solves."""
    fractionality_exponent: float = 0.7
    """At 0, all tasks would weigh the same in the choice of columns."""
    dive_arc_steps: int = 4
    """The fewest iterations after rounding arcs, and after rounding columns."""
    dive_column_steps: int = 10
    column_dive_tasks: int = 12
    """Columns are rounded up to so many tasks a duty."""
    dive_care_exponent: float = 0.7
    """A careful dive divides the shares, and multiplies the steps, by this power of its care."""
    dive_noise: float = 0.15
    """The greatest share by which a randomised dive lowers the merit of a choice."""
    dive_most_steps: int = 40
    dive_most_steps_free: int = 12
    """With a free crew count."""
    dive_infeasibility: float = 5e-4
    """For each task: below it, the LP has recovered from a rounding."""
    dive_quota_infeasibility: float = 0.3
    """The same for each quota, in duties."""
    dive_backtracks: int = 40
    """Under quotas, or if a task is illegal alone. Otherwise columns are undone to save a crew."""
    dive_crew_backtracks: int = 8
    backtracking_infeasibility: float = 0.5
    """In all: a dive that may backtrack must notice a single task that cannot be covered."""
    dive_rounding_bias: float = 0.2
    """Added to a fractional crew count before it is rounded."""
    dive_crews_slack: float = 0.3
    """An LP that needs this much more than its crews is given another."""
    dive_reserves: tuple[float, ...] = (0.0, 0.15, 0.3, 0.45, 0.6, 1.0)
    """Crews held back, for one dive after another."""
    dive_reserve_release: float = 3
    """The reserve is let go over the last one in so many of the arcs."""

    # Adaptive search.
    operator_memory: float = 0.9
    """How much of an operator's score is left after each use."""
    least_operator_share: float = 0.2
    """Of the time that the best operator gets."""
    interim_bound_steps: int = 150
    """For the cost of a crew count that the proof hopes to beat."""

    # Restarts.
    least_review_seconds: float = 3.0
    """How often progress is reviewed, unless this share of the first rounding's time is longer."""
    review_share: float = 0.3
    stalling_gain: float = 0.04
    """Of the gap to the LP's value. With less gain since the last review, the search restarts."""
    restart_care: float = 3
    least_restart_care: float = 1.7
    """There is no restart unless the time left allows this much."""
    care_growth: float = 2
    """After a rounding that found no schedule."""
    restart_time_share: float = 0.7
    """The most of the time left that one rounding is planned to take."""

    # Large neighbourhood search. Sizes are in arcs that are freed.
    smallest_neighbourhood: int = 140
    largest_neighbourhood: int = 320
    neighbourhood_growth: float = 1.05
    neighbourhood_share: tuple[float, float] = (0.4, 0.8)
    """The range of the most that is freed, as a share of the tasks."""
    neighbourhood_spreads: tuple[float, ...] = (1.0, 2.5)
    """Tasks for each freed arc. Above 1, only a window of time is freed."""
    lns_steps: int = 50
    lns_warm_steps: int = 20
    lns_tree_sizes: tuple[int, int, int] = (60, 150, 400)
    """The least, the first and the most, where a tree solves the subproblem."""
    lns_tree_steps: int = 10
    lns_tree_columns: int = 20
    lns_listing_room: int = 4
    """For so many times the columns that are wanted."""
    lns_listing_growth: tuple[float, float] = (0.5, 1.5)
    """The range of the factor by which the limit on reduced cost changes."""
    lns_tree_nodes: int = 200
    lns_tree_gap: float = 10
    """In typical costs. It stands for the gap that ``node_penalty`` is a share of."""
    least_odds: float = 0.3
    """Of freeing a duty of no reduced cost, relative to the mean."""
    short_arc_bias: float = 4
    window_noise: float = 0.3
    window_merit: float = 0.25
    """How far an arc's flow moves it out of the window, as a share of the day."""

    # Beam search.
    short_duty_tasks: int = 8
    """It is used up to so many tasks a duty, and so many arcs."""
    short_duty_arcs: int = 100_000
    first_beam_width: int = 30
    beam_children: int = 8
    """Of each partial schedule."""
    beam_lp_columns: int = 16
    most_beam_columns: int = 20_000_000
    """In all the LPs of a generation."""
    beam_batch: int = 50
    """Partial schedules between pauses."""
    most_beam_widening: float = 8
    """The beam's width is in inverse proportion to the crews left, up to this factor."""
    beam_temperatures: tuple[float, float] = (0.06, 0.24)
    """Their range, in typical costs, while no task is covered."""
    beam_heating: float = 0.6
    """The temperature is in inverse proportion to this power of the share of tasks left."""
    beam_first_solves: int = 12
    """Of the empty schedule's LP."""
    beam_sweeps: float = 1.1
    """For one LP, at a temperature of one typical cost."""
    beam_active_margin: float = 8
    """A column is left out if its reduced cost is so many times the temperature."""
    candidate_columns: int = 100
    most_listed_columns: int = 400
    first_listing_limit: float = 1.5
    """On the reduced cost of a candidate, in typical costs."""
    listing_attempts: int = 5
    listing_exponent: float = 0.22
    """The limit grows as this power of the shortfall in columns, within the range below."""
    listing_growth: tuple[float, float] = (1.2, 2.5)
    relisting_share: float = 0.7
    """More are listed once the crews left fall to this share, but not for the last few."""
    last_listing_crews: int = 3

    # Simulated annealing. Prices and the temperature are in minutes of excess over a limit.
    annealing_moves: int = 50_000
    """Between pauses."""
    annealing_temperature: float = 0.3
    price_growth: float = 0.05
    """In each round, of the price of a duty that is illegal. A ``decay`` is for a legal one."""
    highest_price: float = 1e4
    """Of a minute of one duty's excess."""
    highest_quota_price: float = 1e5
    """Of each duty by which the quotas are missed."""
    new_duty_share: float = 0.02
    """The share of moves that give a duty's tail to a new crew."""
    double_swap_share: float = 0.8
    """The share of moves that cut both duties twice, to exchange the tasks between the cuts."""
    mean_segment: float = 1.5
    """The mean number of tasks between those cuts."""
    legalising_decay: float = 0.01
    legalising_focus: float = 0.7
    """A ``focus`` is the share of moves that start from an illegal duty."""
    legalising_crew_price: float = 30
    legalising_cost_price: float = 0.2
    """Of a typical cost, or of the least below. It keeps duties compact."""
    least_typical_cost: float = 10
    legalising_rounds: int = 300
    """Before more crews are allowed, by the factor below."""
    legalising_crews_growth: float = 1.2
    merge_candidates: int = 20
    """The lightest duties, one of which is merged with another."""
    merge_base_excess: float = 30
    """Added to the excess of each pair, so that noise can reorder the good ones."""
    merge_rounds: float = 300.0
    """Before the first merge that stays illegal is given up."""
    merge_rounds_growth: float = 1.5
    most_merge_rounds: float = 1800.0
    """From here on, merging shares its time with the other operators."""
    polish_seconds: float = 0.01
    """For each crew."""
    polish_temperatures: tuple[float, float] = (0.5, 0.03)
    """The first and the last, in typical costs."""
    polish_decay: float = 0.005
    polish_focus: float = 0.1
    polish_spare_crews: int = 3
    polish_settles_at: float = 0.9
    """The share of its time after which prices no longer decay."""
    settling_focus: float = 0.5

    # Repair.
    repair_loose_tasks: int = 30
    """With no more outside the old duties that hold, small repairs are tried first."""
    repair_few_ways: int = 130
    """So many small problems take less time than branching on the whole."""
    repair_passing_steps: int = 20
    """Iterations for a crew count on the way down, and for the last."""
    repair_last_steps: int = 60
    repair_descent_infeasibility: float = 2e-3
    """For each task: below it, an LP is taken to have a solution."""
    repair_bold_dive: tuple[float, float] = (2, 10)
    """A dive may fail if it must change this many times the duties of a safer one, plus these."""
    repair_even_tasks: int = 900
    """At this size, or with these arcs, each step of the proof earns the LNS one step."""
    repair_even_arcs: int = 60_000
    repair_simplex_step: int = 80
    """How many steps one of simplex counts as."""
    repair_changed_tasks: int = 220
    """The most tasks that a neighbourhood frees from changed duties, and from the others."""
    repair_intact_tasks: int = 120
    repair_near_successors: int = 3
    repair_nearness: float = 0.3
    """The odds of a task that is such a successor, beside one that the LP moves."""
    repair_crew_tries: int = 2
    """Tries at saving a crew, for each at saving a change."""
    repair_lns_infeasibility: float = 0.01


PARAMETERS = Parameters()
