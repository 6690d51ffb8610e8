"""The paper's algorithms at the paper's settings, beside its figures."""

from statistics import fmean, median

from harness import mean, percent, published, table, trials

RECIPES = {"cvga": "cvga", "nlga": "nlga", "gadp-random": "gadp_random", "gadp-urban": "gadp_urban"}
SEEDS = range(5)


def main() -> str:
    rows = []
    for name in ("P17", "P18", "P33", "P34"):
        for recipe, column in RECIPES.items():
            runs = trials(name, recipe, SEEDS)
            ours, theirs = mean(runs), published(name)[f"paper_{column}"]
            costs = f"{theirs:,.0f}", f"{ours:,.0f}", percent(ours, theirs)
            rows.append([name, f"`{recipe}`", *costs, f"{fmean(run.seconds for run in runs):.1f}"])
    seconds = median(run.seconds for run in trials("P33+P34", "gadp-urban", SEEDS))
    return (
        table(["Problem", "Recipe", "Paper", "Ours", "Difference", "Seconds"], rows)
        + f"\n\nA whole `gadp-urban` run on P33+P34 (30 × 10) takes {seconds:.2f} s on one core."
    )
