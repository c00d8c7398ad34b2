import pandas

from fesolve.results.display.sweep_plots import sweep_figures


def sweep_table(widths, depths, fails):
    """The mass is 10 × width + depth, except where the point `fails`."""
    rows = []
    for width in widths:
        for depth in depths:
            row = {"point": len(rows) + 1, "width": width, "depth": depth, "status": "failed"}
            if not fails(width, depth):
                row |= {"status": "done", "mass_kg": 10 * width + depth}
            rows.append(row)
    return pandas.DataFrame(rows)


def test_a_map_is_blank_where_points_failed():
    def fails(width, depth):
        return width == 2 or (width, depth) == (3, 1)

    frame = sweep_table([3, 1, 2, 4], [1, 2], fails)
    drawn, _ = sweep_figures(frame, ["width", "depth"], "grid")
    cells, crosses = drawn.traces
    assert (cells["x"], cells["y"]) == ([1, 2, 3, 4], [1, 2])
    assert cells["z"] == [[11, None, None, 41], [12, None, 32, 42]]
    assert set(zip(crosses["x"], crosses["y"])) == {(2, 1), (2, 2), (3, 1)}


def test_a_curve_breaks_where_a_point_failed():
    frame = sweep_table([1, 2, 3], [5], lambda width, _: width == 2)
    (drawn,) = sweep_figures(frame, ["width", "depth"], "grid")
    assert (drawn.traces[0]["x"], drawn.traces[0]["y"]) == ([1, 2, 3], [15, None, 35])
