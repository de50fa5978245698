"""Blocks without ghost cells"""

import itertools
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes, vtkImageData, vtkMultiBlockDataSet

from .. import meshing, views
from ..cases import FIVE, Selection
from ..tables import Column, Table

CELLS = 256
SIDES = (CELLS, 128, 32)


def block_of(values: NDArray[Any], on_cells: bool, own: list[range], ghosts: int) -> Any:
    """The cells in those ranges of z, y and x, with that many layers around them."""
    held = [range(max(r.start - ghosts, 0), min(r.stop + ghosts, CELLS)) for r in own]
    block = vtkImageData()
    block.SetExtent([end for r in reversed(held) for end in (r.start, r.stop)])
    part = values[tuple(slice(r.start, r.stop + (not on_cells)) for r in held)]
    array = numpy_to_vtk(part.ravel(), deep=True)
    array.SetName("values")
    (block.GetCellData() if on_cells else block.GetPointData()).SetScalars(array)
    if ghosts:
        drawn = np.zeros([len(r) for r in own], np.uint8)
        widths = [(a.start - b.start, b.stop - a.stop) for a, b in zip(own, held, strict=True)]
        flags = np.pad(drawn, widths, constant_values=vtkDataSetAttributes.DUPLICATECELL)
        array = numpy_to_vtk(flags.ravel(), deep=True)
        array.SetName(vtkDataSetAttributes.GhostArrayName())
        block.GetCellData().AddArray(array)
    return block


def blocks_of(values: NDArray[Any], on_cells: bool, side: int, ghosts: int) -> Any:
    blocks = vtkMultiBlockDataSet()
    ranges = [range(first, first + side) for first in range(0, CELLS, side)]
    for position, own in enumerate(itertools.product(ranges, repeat=3)):
        blocks.SetBlock(position, block_of(values, on_cells, list(own), ghosts))
    return blocks


def measure(blocks: Any, isovalue: float) -> tuple[float, int]:
    """The best time, and the triangles."""
    times = []
    for _ in range(meshing.REPEATS):
        blocks.Modified()
        with views.deleting(simple.TrivialProducer()) as source:
            source.GetClientSideObject().SetOutput(blocks)
            source.UpdatePipeline()
            with views.new_contour(source, isovalue) as proxy:
                contour = proxy.GetClientSideObject()
                start = time.perf_counter()
                contour.Update()
                times.append(time.perf_counter() - start)
                triangles = contour.GetOutputDataObject(0).GetNumberOfCells()
    return min(times), triangles


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "IsoSight Contour on blocks that it joins, and on copies that have ghost cells.",
        [Column("Joined, s", ".2f"), Column("Copies, s", ".2f"), Column("Copies, MiB", ",.0f")],
        rows_are="Array and block",
    )
    for case in selection.among([case for case in FIVE if case.volume == "turb"]):
        image = views.image_of(case.volume)
        values = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(image.GetDimensions())
        for on_cells, side in itertools.product((True, False), SIDES):
            name = f"{'Cells' if on_cells else 'Points'}, {side}³"
            joined, triangles = measure(blocks_of(values, on_cells, side, 0), case.isovalue)
            copies = blocks_of(values, on_cells, side, 1 + on_cells)
            copied, expected = measure(copies, case.isovalue)
            table.add(name, joined, copied, copies.GetActualMemorySize() / 1024)
            if triangles != expected:
                table.faults.append(f"{name}: {triangles:,} triangles, not {expected:,}")
    yield table
