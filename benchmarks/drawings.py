"""Time the reading of the example's drawing among more and more clutter. Prints a Markdown table.

python benchmarks/drawings.py [ENTITIES ...]
"""

import random
import sys
import tempfile
import time
from pathlib import Path

import ezdxf
from ezdxf.math import Vec2

import floorshift

EXAMPLE = Path(__file__).parent.parent / "examples" / "plant"


def write_cluttered(path: Path, count: int) -> None:
    """The drawing with so many more lines, circles, polylines, texts and blocks, on layers of services."""
    drawing, rng = ezdxf.readfile(EXAMPLE / "works.dxf"), random.Random(1)
    space, symbol = drawing.modelspace(), drawing.blocks.new("SOCKET")
    symbol.add_circle((0, 0), 0.1)
    corner = space.query("INSERT").first.dxf.insert.vec2
    for number in range(count // 5):
        at = corner + Vec2(rng.uniform(-10, 40), rng.uniform(-5, 25))
        space.add_line(at, at + Vec2(2, 1), {"layer": "E-LITE"})
        space.add_circle(at, 0.2, {"layer": "Sprinklers"})
        space.add_lwpolyline([at, at + Vec2(1, 0), at + Vec2(1, 1)], dxfattribs={"layer": "M-DUCT"})
        space.add_text(f"Circuit {number}", dxfattribs={"layer": "E-POWR", "insert": at})
        space.add_blockref("SOCKET", at, {"layer": "E-POWR"})
    drawing.saveas(path)


if __name__ == "__main__":
    plain = floorshift.read(EXAMPLE / "works.dxf", EXAMPLE / "routings.csv")
    print("| More entities | MB | Seconds | Times what `ezdxf.readfile` takes |\n|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for count in map(int, sys.argv[1:] or (1_000, 10_000, 100_000)):
            write_cluttered(path := Path(folder) / "works.dxf", count)
            start = time.process_time()
            problem = floorshift.read(path, EXAMPLE / "routings.csv")
            middle = time.process_time()
            ezdxf.readfile(path)
            ours, theirs = middle - start, time.process_time() - middle
            assert problem.fingerprint() == plain.fingerprint()
            print(f"| {count:,} | {path.stat().st_size / 1e6:.1f} | {ours:.2f} | {ours / theirs:.1f} |")
