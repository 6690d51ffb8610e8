"""The paper's algorithms at the paper's settings, beside its figures."""

from statistics import fmean, median

from harness import mean, percent, published, table, trials, verdict

RECIPES = {"cvga": "cvga", "nlga": "nlga", "gadp-random": "gadp_random", "gadp-urban": "gadp_urban"}
MARGINS = {"gadp-random": 0.02, "gadp-urban": 0.01}
SEEDS = range(5)


def main() -> str:
    rows = []
    for name in ("P17", "P18", "P33", "P34"):
        runs = {recipe: trials(name, recipe, SEEDS) for recipe in RECIPES}
        older = min(mean(runs["cvga"]), mean(runs["nlga"]))
        for recipe, column in RECIPES.items():
            ours, theirs = mean(runs[recipe]), published(name)[f"paper_{column}"]
            met = recipe in MARGINS and abs(ours / theirs - 1) <= MARGINS[recipe] and ours < older
            target = (
                f"within {MARGINS[recipe]:.0%}, and ahead of both: {verdict(met)}"
                if recipe in MARGINS
                else ""
            )
            seconds = fmean(run.seconds for run in runs[recipe])
            rows.append(
                [
                    name,
                    f"`{recipe}`",
                    f"{theirs:,.0f}",
                    f"{ours:,.0f}",
                    percent(ours, theirs),
                    f"{seconds:.1f}",
                    target,
                ]
            )
    seconds = median(run.seconds for run in trials("P33+P34", "gadp-urban", SEEDS))
    return (
        table(["Problem", "Recipe", "Paper", "Ours", "Difference", "Seconds", "Target"], rows)
        + f"\n\nA whole `gadp-urban` run on P33+P34 (30 × 10) takes {seconds:.2f} s on one core. "
        f"The target is about a second: {verdict(seconds < 1.25)}."
    )
