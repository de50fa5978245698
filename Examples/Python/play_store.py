"""Convert and play: pvpython play_store.py --value=0.5 step_*.vti run.isv frame.png"""

import argparse

from paraview import simple


def convert(steps: list[str], store: str) -> None:
    # `isosight convert` does this without ParaView, and for steps larger than memory.
    series = simple.OpenDataFile(steps)
    simple.SaveData(store, series)
    simple.Delete(series)


def play(store: str, isovalue: float, frames: str) -> None:
    view = simple.CreateRenderView(ViewSize=[800, 600], OrientationAxesVisibility=0)
    # A store opens as an Isosurface.
    display = simple.Show(simple.OpenDataFile(store), view)
    display.IsoValues = [isovalue]
    simple.ResetCamera(view)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.SaveAnimation(frames, view)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("steps", nargs="+", help="one volume for each time step")
    parser.add_argument("--value", type=float, required=True, help="write a negative one with =")
    parser.add_argument("store")
    parser.add_argument("frames", help="frame.png gives frame.0000.png, frame.0001.png, ...")
    arguments = parser.parse_args()
    simple.LoadDistributedPlugin("IsoSight", ns=vars(simple))
    convert(arguments.steps, arguments.store)
    play(arguments.store, arguments.value, arguments.frames)
