"""Seeded random rotors, each of which must solve in 3D or be refused by name before meshing.

    scripts/fesolve python scripts/random_rotors.py [COUNT [FIRST_SEED]]

Each runs in its own process, so that a crash in native code is seen. Exits 1 on any failure.
"""

import logging
import random
import subprocess
import sys

import fesolve

SHAPES = ("straight", "elliptical", "v-notch", "slot")


def random_rotor(seed):
    """The tables of a case, with cracks drawn towards shoulders, the water line and each other."""
    draw = random.Random(seed)

    def size(low, high):
        return round(draw.uniform(low, high), 4)

    bore = draw.choice([0, 0, size(0.004, 0.012)])
    shaft = [
        {"length": size(0.05, 0.11), "diameter": size(0.018, 0.03), "bore": bore}
        for _ in range(draw.randint(1, 3))
    ]
    if draw.random() < 0.3:
        shaft[-1]["end_diameter"] = size(0.018, 0.03)
    ends = [round(sum(s["length"] for s in shaft[: i + 1]), 4) for i in range(len(shaft))]
    L, thinnest = ends[-1], min(min(s["diameter"], s.get("end_diameter", 1)) for s in shaft)
    tables = {"material": "steel", "orientation": "vertical", "shaft": shaft}
    tables["support"] = draw.choice([
        [],
        [{"position": 0, "kind": "clamped"}],
        [{"position": z, "kind": "pinned"} for z in (0, L)],
        [{"position": z, "kind": "bearing", "kxx": 1e7, "kyy": 2e7} for z in (0.01, L / 2)],
    ])  # fmt: skip
    if draw.random() < 0.6:
        disc = {"position": L - 0.006, "diameter": size(0.05, 0.08), "width": 0.012}
        tables["disc"] = [disc | {"rigid": draw.random() < 0.3}]
    marks = ends[:-1]
    if draw.random() < 0.5:
        marks.append(size(0.2 * L, 0.7 * L))
        vessel = draw.choice([None, 0.09, 0.16])
        tables["fluid"] = {"name": "water", "vessel_diameter": vessel, "lid": draw.random() < 0.3}
        tables["fluid"] |= {"surface": marks[-1], "floor": L + 0.03}
        tables["fluid"]["model"] = draw.choice(["acoustic", "viscous"])
    tables["crack"] = []
    for i in range(draw.randint(1, 3)):
        position = size(0.15 * L, 0.7 * L)
        if marks and draw.random() < 0.6:
            position = draw.choice(marks) + draw.choice([0, 3e-4, -1e-3, 2e-3, -4e-3])
        marks.append(position + 0.003)
        shape = SHAPES[(seed + i) % 4]
        own = {
            "elliptical": {"aspect": size(0.2, 1.2)},
            "v-notch": {"opening_angle": f"{size(15, 90)} deg"},
            "slot": {"width": size(3e-4, 2e-3)},
        }
        depth = thinnest * draw.choice([size(0.05, 0.4), size(0.05, 0.4), size(0.4, 0.8)])
        crack = {"position": position, "depth": depth, "angle": f"{size(0, 360)} deg"}
        tables["crack"].append(crack | {"shape": shape} | own.get(shape, {}))
    return tables


def outcome(seed):
    """Raises unless the rotor is refused before meshing, or its cracks lower its first mode."""
    steps, log = [], logging.getLogger("fesolve.meshing.generate")
    log.setLevel(logging.INFO)
    log.addFilter(lambda record: steps.append(record.msg))
    try:
        result = fesolve.modal(fesolve.Case(**random_rotor(seed)), modes=4)
    except fesolve.InputError as error:
        if "Meshing" in steps:
            raise
        return f"refused: {error}"
    first = next(mode for mode in result.modes if mode.kind != "rigid")
    # A notch also takes away mass, which can raise a frequency a little.
    assert -0.02 < first.crack_shift < 1, first
    return (
        f"solved: {result.unknowns} unknowns, least Jacobian {result.min_scaled_jacobian:.2f}, "
        f"{first.frequency_hz:.5g} Hz, lowered by {first.crack_shift:.2%}"
    )


def main(count=60, first=0):
    failed = 0
    for seed in range(first, first + count):
        done = subprocess.run([sys.executable, __file__, "--one", str(seed)], capture_output=True)
        last = (done.stderr if done.returncode else done.stdout).decode().strip().split("\n")[-1]
        print(seed, f"FAILED ({done.returncode}): {last}" if done.returncode else last, flush=True)
        failed += bool(done.returncode)
    print(f"{failed} of {count} failed")
    return bool(failed)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        print(outcome(int(sys.argv[2])))
    else:
        sys.exit(main(*map(int, sys.argv[1:])))
