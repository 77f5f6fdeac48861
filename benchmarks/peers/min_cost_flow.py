"""The flow curve by OR-Tools: one min-cost flow for each crew count."""

from collections.abc import Sequence

from harness import timed
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

import graphcsp


def curve(instance: graphcsp.Instance, counts: Sequence[int]) -> tuple[float, list[int]]:
    """The seconds and the costs. The network is built once, outside the timing."""
    network, flow = graphcsp.flow_network(instance), SimpleMinCostFlow()
    number = {node: k for k, node in enumerate(network)}
    for tail, head, edge in network.edges(data=True):
        flow.add_arc_with_capacity_and_unit_cost(number[tail], number[head], 1, edge["weight"])
    for node, attributes in network.nodes(data=True):
        flow.set_node_supply(number[node], -attributes["demand"])

    def cheapest(crews: int) -> int:
        flow.set_node_supply(number["source"], crews)
        flow.set_node_supply(number["sink"], -crews)
        flow.solve()
        return flow.optimal_cost()

    return timed(lambda: [cheapest(crews) for crews in counts])
