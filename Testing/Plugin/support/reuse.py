"""One pair of views for many tests.

Debian's ParaView takes half a second to create a display, on every rank, and as long for a pair of
views and their OpenGL contexts. So they are kept, and put back to how they began. A test that needs
new ones makes its own Views.
"""

from paraview import simple as pv

from support import session
from support.views import Views, new_display

_kinds = {}  # of display, for each kind of source and data


def is_list(live):
    return live.IsA("vtkSMVectorProperty") and live.GetRepeatable()


class Snapshot:
    """A proxy's properties, to go back to."""

    def __init__(self, proxy):
        self.proxy, self.values = proxy.SMProxy, []
        each = self.proxy.NewPropertyIterator()
        each.UnRegister(None)
        each.Begin()
        while not each.IsAtEnd():
            live = each.GetProperty()
            if not live.GetInformationOnly() and each.GetKey() not in ("Input", "Representations"):
                saved = live.NewInstance()
                saved.Copy(live)
                self.values.append((live, saved, live.GetMTime()))
            each.Next()

    def restore(self):
        for live, saved, time in self.values:
            if live.GetMTime() == time:
                continue
            if is_list(live) and saved.GetNumberOfElements() == 0:
                live.SetNumberOfElements(0)  # Copy passes over a list that was never set
            else:
                live.Copy(saved)
        self.proxy.UpdateVTKObjects()


class KeptDisplay:
    """Between tests it is hidden, and its input is a placeholder."""

    def __init__(self, view, placeholder):
        self.view, self.placeholder = view, placeholder
        self.display = new_display(placeholder, view)
        self.display.Visibility = 0
        self.snapshot = Snapshot(self.display)

    def can_show(self, source):
        if self.display.Input != self.placeholder:
            return False
        data = source.GetDataInformation().DataInformation
        key = (source.GetXMLName(), data.GetDataSetType(), data.GetCompositeDataSetType())
        if key not in _kinds:  # asking takes a tenth of a second
            _kinds[key] = self.view.SMProxy.GetRepresentationType(source.SMProxy, 0)
        return _kinds[key] == self.display.GetXMLName()

    def show(self, source):
        self.display.Input = source
        self.display.SMProxy.ResetPropertiesToDomainDefaults()
        self.display.Visibility = 1
        return self.display

    def reset(self):
        self.display.Visibility = 0
        self.display.Input = self.placeholder
        self.snapshot.restore()


class ReusedViews(Views):
    def __init__(self):
        super().__init__()
        self.snapshots = {view: Snapshot(view) for view in (self.tested, self.reference)}
        self.kept = {}

    def display_of(self, source, view):
        source.UpdatePipeline(view.ViewTime)
        if view not in self.kept:
            placeholder = pv.Wavelet() if view == self.tested else pv.Sphere()
            pv.SetActiveSource(source)
            self.kept[view] = KeptDisplay(view, placeholder)
        kept = self.kept[view]
        return kept.show(source) if kept.can_show(source) else new_display(source, view)

    def renew(self):
        """The next display under test is a new one, which has cached nothing and said nothing."""
        self.kept.pop(self.tested, None)

    def exist(self):
        return self.tested in pv.GetViews()

    def reset(self, complained):
        if complained:
            self.renew()
        keep = [self.tested, self.reference]
        for kept in self.kept.values():
            kept.reset()
            keep += [kept.display, kept.placeholder]
        for view, snapshot in self.snapshots.items():
            view.SMProxy.SynchronizeCameraProperties()
            for display in list(view.Representations):
                if display not in keep:
                    pv.Delete(display)
            snapshot.restore()
        session.clear(keep)


_current = None


def views():
    global _current  # noqa: PLW0603
    if not (_current and _current.exist()):
        _current = ReusedViews()
    pv.SetActiveView(_current.tested)
    return _current


def clear(complained):
    """Delete all that a test has made."""
    if _current and _current.exist():
        _current.reset(complained)
    else:
        session.clear()
