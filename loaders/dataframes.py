"""A market from pandas frames."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from loaders.base.draft import Draft
from loaders.base.options import ReadOptions
from loaders.base.report import Report, warn
from loaders.base.roster import SIDES
from stablelattice.base.errors import InputError
from stablelattice.markets.market import Market

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from loaders.files.grid import Grid


def from_frames(
    both: DataFrame | None = None,
    *,
    firms: DataFrame | None = None,
    workers: DataFrame | None = None,
    quotas: DataFrame | Series[Any] | Mapping[Any, int] | int | None = None,
    name: str = "market",
    **options: Any,
) -> Market:
    """The market in one frame that has both sides, or in a frame for each side.

    A frame is read as the file that its `to_csv` would write. `quotas` are the firms', and the
    other keywords are the fields of `ReadOptions`.
    """
    from loaders.files.frames import frame_grid
    from loaders.joining.assemble import from_sources
    from loaders.joining.side import Side

    read, report = ReadOptions(**options), Report()
    given = {"firms": firms, "workers": workers}
    grids = {
        side: frame_grid(f, f"the {side}' frame") for side, f in given.items() if f is not None
    }
    if len(grids) != (0 if both is not None else 1 if read.has_priority else 2):
        raise InputError(
            "give one frame with both sides, or firms= and workers=, "
            "or one of those two with a priority option"
        )
    sources = grids if both is None else frame_grid(both, "the frame")
    by_side = {side: Side(side, read.for_side(side)) for side in SIDES}
    by_side["firms"].quota_source = _quota_source(quotas)
    market = from_sources(Draft(name, None, {}), sources, by_side, read, report).market(
        read.tie_rule
    )
    warn(report)
    return market


def _quota_source(quotas: Any) -> Grid | int | None:
    import pandas as pd

    from loaders.files.frames import frame_grid

    if quotas is None or isinstance(quotas, int):
        return quotas
    if isinstance(quotas, Mapping | pd.Series):
        quotas = pd.Series(quotas).rename("quota").rename_axis("name")
    return frame_grid(quotas, "the quotas")
