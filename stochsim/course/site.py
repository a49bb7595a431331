"""The name by which a course's `_config.yml` loads the Sphinx extension."""

from typing import Any


def setup(app: Any) -> dict[str, bool]:
    """Hand over to `stochsim.publish.site`."""
    app.setup_extension("stochsim.publish.site")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
