"""The optima under the work rule, at the published crew counts."""

from harness import header, isolated, parser_with_data, percent, require_equal, row
from inputs import SIZES, orlib, reference

import graphcsp


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, choices=SIZES, default=SIZES)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds a case")
    options = parser.parse_args()

    isolated("runs:compile_kernels")
    header("instance", "crews", "CSPA", "reference", "exact", "bound", "gap", "status", "seconds")
    results = []
    for size in options.sizes:
        instance = orlib(options.data, size)
        for crews, known in reference(options.data, size, "optimum_work").items():
            result = graphcsp.solve(instance, crews=crews, time_limit=options.time_limit)
            if known and result.status == "optimal":
                require_equal(f"csp{size} with {crews} crews", result.cost, known)
            cspa = graphcsp.solve(instance, "cspa", crews).cost
            bounds = result.cost, result.cost_bound, percent(result.gap)
            row(instance.name, crews, cspa, known, *bounds, result.status, result.seconds)
            results.append(result)
    proven, seconds = sum(r.status == "optimal" for r in results), sum(r.seconds for r in results)
    print(f"\n{proven} of {len(results)} are proven, in {seconds:.1f} s in all,", end=" ")
    print(f"under a limit of {options.time_limit:g} s a case.")


if __name__ == "__main__":
    main()
