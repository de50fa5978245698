"""One module for each suite.

Its docstring is its heading in docs/performance.md, and `run(selection)` yields the tables that
stand under that heading. The page states each table's method.
"""

# The most important first, so that a run that is cut short has those.
NAMES = (
    "gui",
    "picture",
    "translucent",
    "growth",
    "mesh",
    "distance",
    "curvilinear",
    "preview",
    "remote",
    "web",
    "store",
    "convert",
    "playback",
    "stages",
    "device",
    "methods",
    "sliding",
    "rounds",
    "detail",
    "blocks",
)
