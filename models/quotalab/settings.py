"""Parameter types that carry their unit, label and help, and read themselves from text."""

import copy
import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, Self

import param

from quotalab.errors import InputError, nearest, quoted
from quotalab.units import BIOMASS, PRESSURE, RECRUITS

Values = Mapping[str, Any]
Condition = Callable[[Values], bool]


def never(values: Values) -> bool:
    return False


class Setting(param.Parameter[Any]):
    """One value of a scenario.

    `used` says whether the stock and rule have this setting at all; if not, giving it is an
    error. `matters` says whether it has an effect just now, as the colour of noise has none
    while there is no noise; if not, it is accepted but its control is hidden.
    """

    __slots__ = ["matters", "unit", "used"]

    def __init__(
        self,
        default: Any,
        *,
        label: str,
        doc: str,
        unit: str = "",
        used: Condition | None = None,
        matters: Condition | None = None,
    ) -> None:
        self.unit, self.used, self.matters = unit, used, matters
        super().__init__(default=default, label=label, doc=doc)

    def parse(self, given: Any) -> Any:
        """The value that `given` stands for. The error's text completes "This setting ..."."""
        raise NotImplementedError

    def read(self, key: str, given: Any) -> Any:
        """As `parse`, with a whole sentence for an error."""
        try:
            return self.parse(given)
        except InputError as error:
            raise InputError(f"{self.label}: {key} {error}") from None

    def adapted(self, **changes: Any) -> Self:
        """A copy with another default, range or wording, for one stock or rule."""
        twin = copy.copy(self)
        twin.owner = None
        for slot, value in changes.items():
            setattr(twin, slot, value)
        return twin

    def _validate_value(self, value: Any, allow_None: bool) -> None:
        self.read(str(self.name), value)


class Quantity(Setting):
    """A number. Its slider covers `softbounds` in `step`s; typed values may reach `bounds`.

    With `none_means`, the value may be None, written `none`, and those words describe it.
    """

    __slots__ = ["bounds", "none_means", "softbounds", "step"]

    def __init__(
        self,
        default: float | None,
        *,
        bounds: tuple[float, float],
        step: float | None,
        softbounds: tuple[float, float] | None = None,
        none_means: str = "",
        **rest: Any,
    ) -> None:
        self.bounds, self.softbounds = bounds, softbounds
        self.step, self.none_means = step, none_means
        super().__init__(default, **rest)

    @property
    def slider_range(self) -> tuple[float, float]:
        return self.softbounds or self.bounds

    def parse(self, given: Any) -> Any:
        if isinstance(given, str | None) and self.none_means and str(given).lower() == "none":
            return None
        try:
            if isinstance(given, bool) or not isinstance(given, float | str | Real):
                raise ValueError
            number = float(given)
        except (ValueError, OverflowError):
            wanted = "a number or none" if self.none_means else "a number"
            raise InputError(f"must be {wanted}, not {quoted(given)}.") from None
        low, high = self.bounds
        if not low <= number <= high:
            unit = "" if self.unit in ("", BIOMASS, PRESSURE, RECRUITS) else f" ({self.unit})"
            raise InputError(f"must be from {low:,.12g} to {high:,.12g}{unit}, not {number:,.12g}.")
        return number + 0.0  # turns -0.0 into 0.0


class Count(Quantity):
    """A whole number."""

    def __init__(self, default: int | None, *, step: int | None = 1, **rest: Any) -> None:
        super().__init__(default, step=step, **rest)

    def parse(self, given: Any) -> Any:
        number = super().parse(given)
        if number is not None and number != math.floor(number):
            raise InputError(f"must be a whole number, not {number:g}.")
        return number if number is None else int(number)


class Quantities(Quantity):
    """One or more numbers, written with commas between them."""

    MOST = 500

    def __init__(self, default: tuple[float, ...], **rest: Any) -> None:
        super().__init__(default, step=None, **rest)  # type: ignore[arg-type]

    def parse(self, given: Any) -> Any:
        if isinstance(given, str):
            given = given.strip("[] ").replace(",", " ").split()
        items = given if isinstance(given, list | tuple) else [given]
        if not 1 <= len(items) <= self.MOST:
            raise InputError(f"must hold 1 to {self.MOST} numbers, not {len(items)}.")
        return tuple(Quantity.parse(self, item) for item in items)


class Choice(Setting):
    """One of several names. `options` maps each name to its plain label."""

    __slots__ = ["options"]

    def __init__(self, default: str, *, options: Mapping[str, str], **rest: Any) -> None:
        self.options = options
        super().__init__(default, **rest)

    def parse(self, given: Any) -> Any:
        if not isinstance(given, str) or given not in self.options:
            raise InputError(
                f"must be one of {', '.join(self.options)}, not {quoted(given)}. "
                + nearest(str(given), self.options)
            )
        return given


class Switch(Setting):
    """True or false."""

    def parse(self, given: Any) -> Any:
        if not isinstance(given, bool | str) or str(given).lower() not in ("true", "false"):
            raise InputError(f"must be true or false, not {quoted(given)}.")
        return str(given).lower() == "true"


class Text(Setting):
    """A short line of text."""

    MOST = 60
    # Unprintable to Python: no-break and wide spaces, and the joiners of emoji and Persian.
    _TYPED = str.maketrans("", "", "\u00a0\u202f\u3000\u200c\u200d")

    def parse(self, given: Any) -> Any:
        if not isinstance(given, str) or len(given) > self.MOST:
            raise InputError(f"must be one line of at most {self.MOST} characters.")
        if not given.translate(self._TYPED).isprintable():
            raise InputError("must be one line, with no character that cannot be shown.")
        return given


def as_text(value: Any) -> str:
    """A value as a link or the command line writes it. `Setting.parse` reads it back exactly."""
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    if isinstance(value, bool | None):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


class RefusesTypos:
    """Makes a param class refuse an unknown name, which param would accept and ignore."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_") and not hasattr(type(self), name):
            known = settings_in(type(self))  # type: ignore[arg-type]
            raise InputError(f"{quoted(name)} is not a setting. {nearest(name, known)}")
        super().__setattr__(name, value)


def settings_in(section: type[param.Parameterized]) -> dict[str, Setting]:
    """The settings that a param class declares, in order."""
    return {name: p for name, p in section.param.objects(False).items() if isinstance(p, Setting)}
