"""The panel of `plot ideal`."""

import numpy as np
from matplotlib.axes import Axes

from bounds.plot import style
from bounds.plot.curves import IdealCurves


def draw_ideal(curves: IdealCurves, axes: Axes, *, whole: bool) -> None:
    """A colour for each cut-off, and dashes for each depth. The deepest is the solid line."""
    cutoffs, depths = (list(dict.fromkeys(side)) for side in zip(*curves.net, strict=True))
    depths.sort(key=lambda depth: -np.inf if depth is None else -depth)
    for (cutoff, depth), net in curves.net.items():
        axes.plot(
            curves.theta,
            -net,
            color=style.series(cutoffs.index(cutoff))["color"],
            linestyle=style.dashes(depths.index(depth)),
            label=f"cut-off {cutoff}, {'full depth' if depth is None else f'depth {depth}'}",
        )
    axes.axhline(0, color="k", linewidth=0.8)
    if (dip := max(net.max() for net in curves.net.values())) > 0 and not whole:
        axes.set_ylim(-1.1 * dip, 0.7 * dip)
    style.around_S(axes, 0)
    axes.set(xlabel=r"$\theta$", ylabel="exponent on the ideal tree\n(no bound on a running time)")
    axes.set_title(rf"Deeper impatience, where $S \approx {curves.S}$")
    style.legend_below(axes, 2 if len(curves.net) > 2 else 1)
