"""The ParaView session that the tests run in."""

import contextlib
import os
import re

from paraview import simple as pv
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow

from support import versions


def prepare():
    pv._DisableFirstRenderCameraReset()
    pv.LoadPlugin(os.environ["ISOSIGHT_PLUGIN"], remote=False, ns=vars(pv))


@contextlib.contextmanager
def connected(port, render_port=None, server_plugin=None):
    """A server that started without the plugin is told to load server_plugin."""
    pv.Connect("localhost", port, *(("localhost", render_port) if render_port else ()))
    try:
        if server_plugin:
            pv.LoadPlugin(str(server_plugin), remote=True, ns=vars(pv))
        yield
    finally:
        clear()
        pv.Disconnect()
        pv.Connect()


def clear(keep=()):
    manager = pv.servermanager.ProxyManager()
    scene = pv.GetAnimationScene()
    scene.Cues = [cue for cue in scene.Cues if cue.GetXMLName() == "TimeAnimationCue"]
    scene.AnimationTime = 0
    pv.SetActiveSource(None)
    pv.SetActiveView(None)
    for group in ("sources", "views", "layouts", "lookup_tables", "piecewise_functions"):
        proxies = manager.GetProxiesInGroup(group).values()
        for proxy in sorted(proxies, key=lambda proxy: -proxy.GetGlobalID()):
            if proxy not in keep:
                pv.Delete(proxy)


def assign(proxy, **properties):
    """As SetProperties, which first lists all of a proxy's hundreds."""
    for name, value in properties.items():
        setattr(proxy, name, value)


def source_of(data):
    """A source in the builtin session whose output is that very object."""
    source = pv.TrivialProducer()
    replace_data(source, data)
    return source


def replace_data(source, data):
    source.GetClientSideObject().SetOutput(data)
    source.MarkModified(source)
    source.UpdatePipeline()


def output_of(source):
    """The output of a source in the builtin session, without a copy."""
    source.UpdatePipeline()
    return source.GetClientSideObject().GetOutputDataObject(0)


def stats(display):
    import isosight  # the plugin brings it

    return isosight.stats(display)


def steps(display, view):
    import isosight

    return isosight.steps(display, view)


class Messages:
    """Collects the warnings and errors that a user would see."""

    def __init__(self):
        self.window = vtkStringOutputWindow()
        self.taken = 0
        vtkOutputWindow.SetInstance(self.window)

    def take(self):
        text = self.window.GetOutput()
        fresh, self.taken = text[self.taken :], len(text)
        parts = (part.strip() for part in re.split(r"\n\s*\n", fresh))
        return [part for part in parts if part and not versions.is_false_alarm(part)]
