"""The default command on the OR-Library files: the fewest crews under the work rule, then cost."""

from dataclasses import replace
from random import Random

from harness import header, parser_with_data, percent, row
from inputs import SIZES, orlib

import graphcsp
from graphcsp import Instance


def shuffled(instance: Instance, seed: int) -> Instance:
    """The same problem, with other ids and with its tasks and transitions in another order."""
    random, n = Random(seed), len(instance.tasks)
    ids = random.sample(range(1, n + 1), n)
    tasks = [replace(task, id=new) for task, new in zip(instance.tasks, ids, strict=True)]
    arcs = [(ids[i], ids[j], cost) for i, j, cost in instance.transitions]
    random.shuffle(tasks)
    random.shuffle(arcs)
    return Instance(tasks, arcs, instance.rules, name=instance.name)


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, choices=SIZES, default=SIZES)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds a file")
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="reorder each file first")
    options = parser.parse_args()

    graphcsp.solve(orlib(options.data, 100), time_limit=5)  # loads the kernels
    header(
        *("instance", "CSPA crews", "crews", "crews bound"),
        *("cost", "cost bound", "gap", "status", "seconds"),
    )
    for size in options.sizes:
        instance = orlib(options.data, size)
        if options.shuffle is not None:
            instance = shuffled(instance, options.shuffle)
        result = graphcsp.solve(instance, time_limit=options.time_limit)
        row(
            *(instance.name, graphcsp.solve(instance, "cspa").crews),
            *(result.crews, result.crews_bound, result.cost, result.cost_bound),
            *(percent(result.gap), result.status, result.seconds),
        )


if __name__ == "__main__":
    main()
