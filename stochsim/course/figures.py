"""Show a figure with its caption and alt text, in any medium."""

import base64

from matplotlib import pyplot
from matplotlib.figure import Figure

from stochsim.course import medium


def show(figure: Figure, *, caption: str, alt: str) -> None:
    """Show a finished figure, once in a cell, and close it.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    caption : str
        What it teaches, in Markdown; ``$...$`` is mathematics.
    alt : str
        What it looks like, in plain words, for a reader who cannot see it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> fig, ax = plt.subplots()
    >>> _ = ax.plot([0, 1], [0, 1])
    >>> show(fig, caption="The uniform cdf.", alt="A rising line.")
    {'text/plain': '<figure>', 'image/png': ...}
    {'text/markdown': 'The uniform cdf.'}
    """
    if not isinstance(figure, Figure):
        raise TypeError(f"figure must be a matplotlib Figure, not {figure!r}")
    caption = medium.as_sentence(caption, "caption")
    alt = medium.as_sentence(alt, "alt")
    pyplot.close(figure)
    image = medium.rasterize(figure)
    if medium.building():
        frames = [medium.as_webp(image)]
        medium.send_to_build(image, caption, alt, frames=frames, start=0)
        return
    png = base64.b64encode(medium.as_png(image)).decode()
    width = medium.shown_size(image.size)[0]
    medium.send_to_reader(
        {"text/plain": "<figure>", "image/png": png},
        caption,
        **{"image/png": {"width": width, "alt": alt}},
    )
