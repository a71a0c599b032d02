"""The paper's experiments, by name."""

from . import cascades, greedy, nrmse, oracle

EXPERIMENTS = {
    "nrmse": nrmse.NRMSE,
    "oracle": oracle.ACCURACY,
    "speedup": oracle.SPEEDUP,
    "greedy": greedy.BASELINES,
    "overlap": greedy.OVERLAP,
    "cascades": cascades.DETECTION,
}
