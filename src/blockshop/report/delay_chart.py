"""Delay against load, with a line for each policy."""

from operator import attrgetter
from typing import TYPE_CHECKING, Literal

from blockshop.network.simulation import Run, Study
from blockshop.report.figures import default_style, figure_bytes, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each has its own marker and dashes too, for print in grey. The later are drawn on top.
_LOOKS: dict[str, tuple[str, str, Literal["-", "--", "-.", ":"]]] = {
    "ideal": ("#aaaaaa", ".", "--"),
    "free": ("#0072b2", "o", "-"),
    "none": ("#d55e00", "s", "--"),
    "full": ("#009e73", "^", "-."),
    "fifo": ("#555555", "D", ":"),
    "live": ("#cc3377", "P", "-"),
}
_PANELS = {"mean_delay": "Mean delay", "p99_delay": "99th-percentile delay"}
_ROW = 0.045  # of the height of a panel, for each policy's unstable runs


def delay_chart(study: Study, ending: str) -> bytes:
    """The mean and the 99th percentile side by side. An unstable run has no delay, and is marked above the panel."""
    with default_style(ending):
        from matplotlib.lines import Line2D

        figure = new_figure(8.0, 4.0)
        panels = figure.subplots(1, 2, sharex=True, sharey=True)
        policies = list(dict.fromkeys(run.policy for run in study.runs))
        for axes, (measure, title) in zip(panels, _PANELS.items(), strict=True):
            _draw(axes, study, measure)
            axes.set_ylabel(f"{title} ({study.delay_unit()[0].replace('us', 'µs')})")
        handles = []
        for policy in policies:
            colour, marker, dashes = _LOOKS[policy]
            handles.append(Line2D([], [], color=colour, marker=marker, linestyle=dashes, markersize=4, label=policy))
        if any(not (run.settled or run.unstable) for run in study.runs):
            handles.append(Line2D([], [], color="black", marker="o", mfc="white", linestyle="", label="not settled"))
        figure.legend(
            handles=handles,
            loc="outside lower center",
            ncols=len(handles),
            frameon=False,
            handlelength=3,
            columnspacing=1.2,
        )
        figure.suptitle(_caption(study), fontsize=9.5, wrap=True)
        return figure_bytes(figure, ending, dpi=200)


def _draw(axes: "Axes", study: Study, measure: str) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    size = study.delay_unit()[1]
    overloaded = list(dict.fromkeys(run.policy for run in study.runs if run.unstable))
    for policy, (colour, marker, dashes) in _LOOKS.items():
        runs = sorted((run for run in study.runs if run.policy == policy), key=attrgetter("load"))
        stable = [run for run in runs if not run.unstable]
        loads, delays = [run.load for run in stable], [getattr(run, f"{measure}_ns") / size for run in stable]
        axes.plot(loads, delays, color=colour, linestyle=dashes, linewidth=1.3)
        for run, delay in zip(stable, delays, strict=True):
            face = colour if run.settled else "white"
            errors = _errors(run, measure, size)
            axes.errorbar(run.load, delay, errors, color=colour, marker=marker, mfc=face, markersize=4, elinewidth=1)
        if policy in overloaded:
            loads = [run.load for run in runs if run.unstable]
            height = [1 + _ROW * (0.8 + overloaded.index(policy))] * len(loads)
            axes.plot(loads, height, marker, color=colour, ms=4, transform=axes.get_xaxis_transform(), clip_on=False)
    if overloaded:
        middle = 1 + _ROW * (0.3 + len(overloaded) / 2)
        axes.text(-0.02, middle, "unstable", transform=axes.transAxes, ha="right", va="center", fontsize=9)

    axes.set_xlabel("Load (share of channel capacity)")
    axes.set_xlim(0, 1.04 * max((run.load for run in study.runs), default=1))
    delays = [delay / size for run in study.runs if not run.unstable for delay in (run.mean_delay_ns, run.p99_delay_ns)]
    if delays:
        axes.set_yscale("log")
        axes.set_ylim(min(delays) / 1.6, max(delays) * 1.6)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if max(delays) < 300 * min(delays) else (1,)))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_yticks([])
    axes.tick_params(labelleft=True)
    axes.grid(color="#e2e2e2", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)


def _errors(run: Run, measure: str, size: int) -> float | None:
    half_width: float | None = getattr(run, f"{measure}_ci_ns")
    return None if half_width is None else half_width / size


def _caption(study: Study) -> str:
    settings = study.settings
    traffic = f"{settings['arrivals']} arrivals".capitalize()
    if "fanout" in settings:
        traffic += f", fanout {settings['fanout']}, bytes {settings['bytes']}"
    hardware = f"{settings['rate']}, tuning {settings['tuning']}, guard {settings['guard']}"
    extras = {"overhead": "overhead {} B", "lasers": "lasers {}", "reorder": "live may reorder"}
    hardware += "".join(f", {text.format(settings[name])}" for name, text in extras.items() if name in settings)
    return f"Nodes {settings['nodes']}, channels {settings['channels']}, {hardware}. {traffic}"
