"""What lets a result show itself in a notebook."""


class Displayed:
    """Jupyter asks the object itself, so this is the one place where a result calls upwards."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        from stochdom_core.present.notebook import to_html

        return to_html(self)
