"""Reading a structure by recursion, afresh each time."""

from marram.model import ComponentRef, Gate, GroupRef, Network, Standby


def children(study, node):
    if isinstance(node, ComponentRef):
        return ()
    return (study.groups[node.id],) if isinstance(node, GroupRef) else node.of


def nodes_under(study, node):
    yield node
    for child in children(study, node):
        yield from nodes_under(study, child)


def components_under(study, node):
    return {found.id for found in nodes_under(study, node) if isinstance(found, ComponentRef)}


def standby_groups(study):
    """Every standby group that the system, a phase or a function uses, once each."""
    tops = [study.system]
    tops += [phase.system for phase in study.phases.values() if phase.system is not None]
    for function in study.functions.values():
        tops += [supply.node for supply in function.supplies] or [function.needs]
    found = [node for top in tops for node in nodes_under(study, top) if isinstance(node, Standby)]
    return [node for index, node in enumerate(found) if node not in found[:index]]


def has_path(network, passable):
    links = list(network.links)
    if not network.directed:
        links += [(end, start) for start, end in links]
    reached = {Network.IN}
    while True:
        further = {
            end
            for start, end in links
            if start in reached and end not in reached and (end < 0 or passable[end])
        }
        if not further:
            return Network.OUT in reached
        reached |= further


def works(study, node, component_works, standby_works):
    """Say whether `node` is up, given a test for components and one for standby groups."""
    if isinstance(node, ComponentRef):
        return component_works(node.id)
    states = [works(study, each, component_works, standby_works) for each in children(study, node)]
    if isinstance(node, GroupRef):
        return states[0]
    if isinstance(node, Gate):
        return sum(states) >= node.need
    if isinstance(node, Network):
        return has_path(node, states)
    return standby_works(node, states)
