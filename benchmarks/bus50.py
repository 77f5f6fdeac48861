"""bus50 under the bus rules with min_span 390: the exact method beside CP-SAT."""

from harness import header, isolated, parser_with_data, require_equal, row

import graphcsp


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each solver")
    parser.add_argument("--workers", type=int, default=8, help="CP-SAT's threads")
    options = parser.parse_args()
    rules = graphcsp.Rules.preset("bus").replace(min_span=390)
    instance = graphcsp.read(options.data / "timetables" / "bus50.csv", rules=rules)

    (ours,) = isolated("runs:prove", instance, [None], options.time_limit)
    (peer,) = isolated("peers.cp_sat:prove", instance, [None], options.time_limit, options.workers)
    if ours.proven and peer.proven:
        require_equal("crews and cost", ours[:2], peer[:2])
    header("solver", "crews", "cost", "proven", "seconds", "time over ours")
    for name, case in ("exact", ours), ("CP-SAT", peer):
        ratio = f"{'≥ ' * (not case.proven)}{case.seconds / ours.seconds:.1f}×"
        row(name, case.crews, case.cost, "yes" if case.proven else "no", case.seconds, ratio)
    if not peer.proven:
        print("\nCP-SAT was stopped and counts at its limit, so the ratio understates our lead.")


if __name__ == "__main__":
    main()
