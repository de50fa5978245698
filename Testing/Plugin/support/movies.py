"""Animations as lists of pictures."""

from paraview import simple as pv

from support import pictures, session


def frames(view, folder):
    folder.mkdir(parents=True)
    # Unless the data has time steps, ParaView 5.13 saves one frame by default.
    options = {"ImageResolution": list(view.ViewSize), "FrameWindow": [0, 999]}
    pv.SaveAnimation(str(folder / "frame.png"), view, **options)
    return [pictures.load(path) for path in sorted(folder.iterdir())]


def ramp(proxy, name, first, last, count):
    """Animate the property's first element over that many frames."""
    scene = pv.GetAnimationScene()
    session.assign(scene, PlayMode="Sequence", NumberOfFrames=count, StartTime=0, EndTime=1)
    pv.GetAnimationTrack(name, 0, proxy).KeyFrames = [
        pv.CompositeKeyFrame(KeyTime=time, KeyValues=[value])
        for time, value in enumerate((first, last))
    ]
