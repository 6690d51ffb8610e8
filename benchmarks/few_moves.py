"""How near a short search comes to the best plan, under `max_moves` or a tight budget."""

import functools

import floorshift
from floorshift.layout import Plant
from harness import HELD_OUT, ROOT, SEEDS, gaps, lowest, on_every_core, table, trial, warm

LONGER, PROVABLE = 10, 8


def main() -> str:
    def cells(departments: int, periods: int, today: bool) -> Plant:
        made = floorshift.generate(departments, periods, seed=HELD_OUT, move_share=0.05)
        return made.replace(
            current=dict(zip(made.departments, made.locations, strict=True)) if today else None
        )

    machines = floorshift.generate(20, 2, seed=HELD_OUT, machines=True, move_share=0.03)
    cases = [
        ("plant.xlsx", floorshift.read(ROOT / "examples" / "plant" / "plant.xlsx"), 7, 2, 0.3),
        ("8 × 3 cells", cells(8, 3, today=True), 7, 2, 0.1),
        ("30 × 5 cells", cells(30, 5, today=True), 15, 4, 0.5),
        ("30 × 5 cells, no layout today", cells(30, 5, today=False), 15, 4, 0.5),
        ("20 × 2 machines", machines, 7, 4, 1.5),
    ]
    rows = []
    for name, plant, moves, budget, seconds in cases:
        budgets = [budget * plant.move_costs.mean()] * len(plant.periods)
        for label, limit in {
            f"{moves} moves": {"max_moves": moves},
            f"budget {budget}": {"budgets": budgets},
        }.items():
            rows.append([name, label, seconds, *_gaps(plant.replace(**limit), seconds)])
    return table(["Problem", "Limit", "Seconds", "Reference", "Mean gap", "Worst gap"], rows)


def _gaps(plant: Plant, seconds: float) -> list[str]:
    warm(plant, "hybrid")
    runs = on_every_core(functools.partial(trial, plant, "hybrid", seconds=seconds), SEEDS[:4])
    if len(plant.departments) <= PROVABLE:
        return ["proved", *gaps(runs, trial(plant, "exact", 0).cost)]
    longer = trial(plant, "hybrid", HELD_OUT, seconds=LONGER * seconds)
    return ["longer run", *gaps(runs, lowest(runs, [longer]))]
