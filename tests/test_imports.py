from graphlib import TopologicalSorter

import grimp


def test_no_import_runs_in_a_circle():
    """Lazy and typing imports count. The `CycleError` names the modules of a circle."""
    graph = grimp.build_graph("backends", "keymaps", "themes", "tui", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("backends.station.station") < order.index("backends.station.verbs.registry")
