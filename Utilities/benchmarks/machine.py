"""What the figures were measured on."""

import os
import platform
from pathlib import Path

from paraview import servermanager

from . import peer, views


def _field(text: str, name: str) -> str:
    """The value on the first line of the form "name: value"."""
    pairs = (line.partition(":") for line in text.splitlines())
    return next((value.strip() for key, _, value in pairs if key.strip() == name), "")


def describe() -> str:
    processor = Path("/proc/cpuinfo").read_text()
    flags = _field(processor, "flags").split()
    features = [_field(processor, "model name") or platform.machine()]
    features += [name for flag, name in [("avx2", "AVX2"), ("avx512f", "AVX-512")] if flag in flags]
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    with views.new_view() as view:
        view.StillRender()
        renderer = _field(view.GetRenderWindow().ReportCapabilities(), "OpenGL renderer string")
    settings = [f"{os.environ['ISOSIGHT_THREADS']} threads"]
    if ceiling := os.environ.get("ISOSIGHT_ISA"):
        settings.append(f"kernels up to {ceiling}")
    cores = len(os.sched_getaffinity(0))
    version = servermanager.vtkSMProxyManager.GetParaViewSourceVersion()
    rows = {
        "Processor": f"{', '.join(features)}, {cores} cores, {memory:.0f} GiB",
        "OpenGL": renderer,
        "IsoSight": f"In {version}, {', '.join(settings)}",
        "Peer": peer.describe(),
    }
    lines = (f"| {name} | {value} |" for name, value in rows.items())
    return "\n".join(["| Part | Measured with |", "| --- | --- |", *lines])
