"""Opens a results folder in ParaView itself, warps the first mode and steps through the cycle.

pvpython scripts/open_in_paraview.py FOLDER [PICTURE.png]
"""

import sys
from pathlib import Path

from paraview import simple

folder = Path(sys.argv[1])
for path in sorted([*folder.glob("*.vtu"), *folder.glob("*.pvd")]):
    reader = simple.OpenDataFile(str(path))
    times = list(reader.TimestepValues or [0])
    reader.UpdatePipeline(times[-1])
    cells = reader.GetDataInformation().GetNumberOfCells()
    assert cells, path
    print(f"{path.name}: {cells} cells, {len(reader.PointData)} fields, {len(times)} times")

rotor = simple.OpenDataFile(
    str(next(p for n in ("solid", "beam") if (p := folder / f"{n}.vtu").exists()))
)
warped = simple.WarpByVector(Input=rotor, Vectors=["POINTS", "mode_01"], ScaleFactor=0.05)
warped.UpdatePipeline()
before, after = (source.GetDataInformation().GetBounds() for source in (rotor, warped))
moved = max(abs(a - b) for a, b in zip(before, after))
assert 0.02 < moved <= 0.0501, moved
print(f"mode_01, warped by 0.05, moves the bounds by {moved:.4f}")
if sys.argv[2:]:
    simple.ColorBy(simple.Show(warped), ("POINTS", "mode_01_von_mises"))
    view = simple.GetActiveView()
    view.CameraPosition, view.CameraViewUp, view.ViewSize = [0, 1, 0], [1, 0, 0], [900, 400]
    simple.ResetCamera()
    simple.SaveScreenshot(sys.argv[2])
