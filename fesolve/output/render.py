"""Draws the orders in a folder with PyVista: `python render.py FIELDS.vtu FOLDER`."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista

METAL, EDGE, FRONT = "#c9ced6", "#39424e", "#d62728"
WIDTH = 1100


def _skin(grid: Any, subdivisions: int = 2) -> Any:
    return grid.extract_surface(nonlinear_subdivision=subdivisions, algorithm="dataset_surface")


def _add_cells(plotter: Any, grid: Any) -> None:
    """Curved faces, outlined by the cells' true edges."""
    skin = _skin(grid.separate_cells(), 1 if grid.n_cells > 3000 else 2)
    plotter.add_mesh(skin, color=METAL, ambient=0.35, diffuse=0.65)
    plotter.add_mesh(skin.extract_feature_edges(), color=EDGE, line_width=1)


def _look(plotter: Any, points: Any, towards: Any, up: Any, height: int | None = None) -> None:
    """Fill the window with `points`, seen from the direction `towards`."""
    towards = np.asarray(towards) / np.linalg.norm(towards)
    right = np.cross(up, towards) / np.linalg.norm(np.cross(up, towards))
    axes = np.array([right, np.cross(towards, right), towards])
    low, high = (points @ axes.T).min(axis=0), (points @ axes.T).max(axis=0)
    centre, (wide, tall, _) = (low + high) / 2 @ axes, 1.06 * (high - low)
    height = height or int(np.clip(WIDTH * tall / wide, 110, 460))
    plotter.window_size = WIDTH, height
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + 3 * np.linalg.norm(high - low) * towards, centre, axes[1]]
    plotter.camera.parallel_scale = max(tall, wide * height / WIDTH) / 2
    plotter.reset_camera_clipping_range()


def _metal(grid: Any, order: dict[str, Any]) -> Any:
    return grid.extract_cells(~np.isin(grid.cell_data["region"], order["liquid"]))


def draw_mesh(plotter: Any, grid: Any, order: dict[str, Any]) -> None:
    metal = _metal(grid, order)
    _add_cells(plotter, metal)
    _look(plotter, metal.points, (0.2, 1, -0.25), (1, 0, 0))


def draw_crack(plotter: Any, grid: Any, order: dict[str, Any]) -> None:
    R, turn = order["radius"], -np.degrees(order["angle"])
    metal = _metal(grid, order).translate((0, 0, -order["z"])).rotate_z(turn)
    x, y, z = metal.cell_centers().points.T
    near = np.hypot(x, y) < 1.6 * R
    lengthwise = metal.extract_cells(near & (np.abs(z) < 2 * R) & (y < 0))
    # The second piece stands beside the first, turned to show the crack's face.
    across, shift = metal.extract_cells(near & (z > -R) & (z < 0)).rotate_x(-90), (0, 0, 4.2 * R)
    for piece in (lengthwise, across.translate(shift)):
        _add_cells(plotter, piece)
    if order["front"]:
        front = pyvista.PolyData(np.array(order["front"]) - (0, 0, order["z"])).rotate_z(turn)
        plotter.add_mesh(front.rotate_x(-90).translate(shift), color=FRONT, point_size=5)
    _look(
        plotter,
        np.vstack([lengthwise.points, across.points + shift]),
        (0.12, 1, 0.1),
        (1, 0, 0),
        380,
    )


def draw_motion(plotter: Any, skin: Any, order: dict[str, Any]) -> None:
    real = skin.point_data[order["field"]]
    u = real + 1j * skin.point_data.get(f"{order['field']}_imag", 0 * real)
    u = (u * np.exp(-0.5j * np.angle((u**2).sum()))).real  # when the motion is greatest
    size, (x, y) = np.linalg.norm(u, axis=1), u[:, :2].T
    radius = np.hypot(*skin.points[:, :2].T).max()
    angle = np.arctan2(2 * x @ y, x @ x - y @ y) / 2
    up = np.array([np.cos(angle), np.sin(angle), 0])
    around = np.abs(np.cross(skin.points, u)[:, 2].mean()) > 0.02 * radius * size.max()
    reach = (
        0.25 * radius if around and abs((u @ up).mean()) < 0.02 * size.max() else 0.06 * skin.length
    )
    moved, side = skin.copy(), np.cross((0, 0, 1), up)
    moved.points = skin.points + reach * u / (size.max() or 1)
    moved.point_data.clear()
    moved.point_data["height"] = skin.points @ up
    plotter.add_mesh(skin.slice(side, origin=1e-4 * radius * side), color=METAL, line_width=2)
    plotter.add_mesh(moved.contour([0.0], "height"), color="white", line_width=2)  # shows a twist
    plotter.add_mesh(
        moved, scalars=size, cmap="viridis", show_scalar_bar=False, ambient=0.3, diffuse=0.7
    )
    towards = side - np.array([0, 0, 0.25])
    _look(plotter, np.vstack([skin.points, moved.points]), towards, up)


def main(source: str, folder: Path) -> None:
    grid, plotter = pyvista.read(source), pyvista.Plotter(off_screen=True, lighting="light kit")
    skin = _skin(grid, 1)
    plotter.render_window.SetMultiSamples(4)
    plotter.show(auto_close=False)
    for i, order in enumerate(json.loads((folder / "orders.json").read_text())):
        plotter.suppress_rendering = True  # or each step would draw the scene again
        plotter.clear_actors()
        if order["group"] == "motion":
            draw_motion(plotter, skin, order)
        else:
            {"mesh": draw_mesh, "crack": draw_crack}[order["group"]](plotter, grid, order)
        plotter.suppress_rendering = False
        plotter.render()
        plotter.screenshot(folder / "draft.png")
        (folder / "draft.png").replace(folder / f"{i}.png")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
