"""Print each step of refinement: pvpython watch_refinement.py head.mhd --value=300.5"""

import argparse

from paraview import simple


def watch_refinement(volume: str, isovalue: float, primitives: str) -> None:
    import isosight  # the plugin brings it

    view = simple.CreateRenderView(ViewSize=[800, 600])
    display = simple.Show(simple.OpenDataFile(volume), view)
    display.SetRepresentationType("Isosurface")
    display.IsoValues = [isovalue]
    display.IsoPrimitives = primitives
    # simple.ResetCamera would also render, and so finish the surface.
    view.ResetCamera()
    for stats in isosight.steps(display, view):
        state = "finished" if stats["converged"] else f"level {stats['level']}"
        print(f"{state}: {stats['triangles']} triangles drawn as {stats['primitives']}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volume")
    parser.add_argument("--value", type=float, required=True, help="write a negative one with =")
    parser.add_argument("--primitives", default="Automatic", help="or Triangles, or Pixels")
    arguments = parser.parse_args()
    simple.LoadDistributedPlugin("IsoSight", ns=vars(simple))
    watch_refinement(arguments.volume, arguments.value, arguments.primitives)
