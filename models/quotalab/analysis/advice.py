"""A rule's advice as a line, for drawing it."""

from types import SimpleNamespace

from quotalab.snapshot import Snapshot


def advice_by_ssb(policy: Snapshot, top: float) -> list[tuple[float, float]]:
    """Points (SSB, advice) from no stock up to `top`, with one on each side of every corner."""
    rule = SimpleNamespace(**{name: policy[f"rule.{name}"] for name in policy.rule.uses})
    corners = [getattr(rule, name) for name in ("limit", "trigger") if hasattr(rule, name)]
    stocks = {top * step / 12 for step in range(13)}
    stocks |= {ssb for corner in corners for ssb in (corner, corner + top * 1e-9) if ssb <= top}
    return [(ssb, policy.rule.advise(rule, ssb)) for ssb in sorted(stocks)]


def advice_by_year(policy: Snapshot) -> list[tuple[float, float]]:
    """The corners (year, advice) of a schedule's steps, with one more year of the last."""
    steps = (*policy["rule.schedule"], policy["rule.schedule"][-1])
    return [(year + side, level) for year, level in enumerate(steps) for side in (0.0, 1.0)]
