"""Volumes to test on. Arrays are indexed [z, y, x], as VTK stores them."""

import functools
import itertools
import os

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkSOADataArrayTemplate
from vtkmodules.vtkCommonDataModel import (
    vtkImageData,
    vtkMultiBlockDataSet,
    vtkPartitionedDataSet,
    vtkPartitionedDataSetCollection,
    vtkRectilinearGrid,
)
from vtkmodules.vtkFiltersCore import vtkCellDataToPointData
from vtkmodules.vtkFiltersExtraction import vtkExtractRectilinearGrid
from vtkmodules.vtkImagingCore import vtkExtractVOI
from vtkmodules.vtkIOImage import vtkNIFTIImageReader
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter, vtkXMLMultiBlockDataWriter

NAME = "field"


def coordinates(size):
    """Each sample's x, y and z, for one size or three."""
    nx, ny, nz = np.broadcast_to(size, 3)
    z, y, x = np.mgrid[:nz, :ny, :nx].astype(np.float32)
    return x, y, z


def ball(size=28, radius=10.3, centre=None):
    """Positive inside, and 0 at the radius."""
    centre = (np.broadcast_to(size, 3) - 1) / 2 if centre is None else centre
    offsets = [axis - middle for axis, middle in zip(coordinates(size), centre, strict=True)]
    return (radius - np.linalg.norm(offsets, axis=0)).astype(np.float32)


def waves(size=(41, 37, 34), seed=1, frequency=0.3):
    """A smooth random field of about unit variance, with much of its surface hidden."""
    random = np.random.default_rng(seed)
    x, y, z = coordinates(size)
    terms = zip(random.normal(0, frequency, (12, 3)), random.uniform(0, 2 * np.pi, 12), strict=True)
    total = sum(np.sin(k[0] * x + k[1] * y + k[2] * z + phase) for k, phase in terms)
    return (total / np.sqrt(6)).astype(np.float32)


def shells(size=49):
    """Spheres within spheres at isovalue 0."""
    return np.sin(0.9 * np.maximum(ball(size, size / 2 - 3), -1))


def ocean(fill, dtype=np.float32):
    """Temperatures from about 250 to 320, and the fill value over a third that is land."""
    return np.where(waves(seed=2, frequency=0.15) > 0.3, fill, 285 + 10 * waves()).astype(dtype)


def wall_with_pinhole():
    """At 0.5: a wall at z = 28 with a hole at (20, 20), and a ball far behind it."""
    values = (ball(41, 5, (20, 20, 8)) > 0).astype(np.float32)
    values[28] = 1
    values[28, 20, 20] = 0
    return values


def wall_with_speck():
    """At 0.5: a wall at z = 14, and one sample at (20, 20, 17) just before it."""
    values = np.zeros((41, 41, 41), np.float32)
    values[14] = values[17, 20, 20] = 1
    return values


def array(values, name):
    components = values.shape[3] if values.ndim == 4 else 1
    made = numpy_to_vtk(np.ascontiguousarray(values).reshape(-1, components), deep=True)
    made.SetName(name)
    return made


def planar_array(values, name):
    """Doubles in one block for each component."""
    made = vtkSOADataArrayTemplate["float64"]()
    made.SetName(name)
    made.SetNumberOfComponents(values.shape[3])
    for component in range(values.shape[3]):
        made.SetArray(component, np.zeros(1), 1, True, True)  # the only way to ask for planes
    made.Initialize()
    made.SetNumberOfTuples(values[..., 0].size)
    for component in range(values.shape[3]):
        made.CopyComponent(component, array(values, name), component)
    return made


def interleave(planar):
    """What many filters do to their input. It frees the planes."""
    os.environ["VTK_SILENCE_GET_VOID_POINTER_WARNINGS"] = "1"
    planar.GetVoidPointer(0)


def image(values, origin=(0, 0, 0), spacing=(1, 1, 1), first=(0, 0, 0), direction=None):
    data = vtkImageData()
    data.SetExtent(
        [end for f, n in zip(first, values.shape[2::-1], strict=True) for end in (f, f + n - 1)]
    )
    data.SetOrigin(origin)
    data.SetSpacing(spacing)
    if direction is not None:
        data.SetDirectionMatrix(np.ravel(direction).tolist())
    data.GetPointData().SetScalars(array(values, NAME))
    return data


def cell_image(values):
    data = vtkImageData()
    data.SetDimensions([n + 1 for n in values.shape[2::-1]])
    data.GetCellData().SetScalars(array(values, NAME))
    return data


def averaged(data):
    """What Cell Data To Point Data makes of a cell image."""
    average = vtkCellDataToPointData()
    average.SetInputData(data)
    average.Update()
    return average.GetOutput()


def rectilinear(values, axes):
    data = vtkRectilinearGrid()
    data.SetDimensions(values.shape[2::-1])
    for letter, axis in zip("XYZ", axes, strict=True):
        getattr(data, f"Set{letter}Coordinates")(array(axis, letter))
    data.GetPointData().SetScalars(array(values, NAME))
    return data


def uneven_axes(values):
    """Coordinates for that array, with those along y descending."""
    random = np.random.default_rng(5)
    x, y, z = (np.cumsum(random.uniform(0.5, 1.5, n)) for n in values.shape[2::-1])
    return x, y[::-1], z


def halves(values):
    """Two images that share the middle slice."""
    middle = len(values) // 2
    return [image(values[: middle + 1]), image(values[middle:], first=(0, 0, middle))]


def cut_up(data, by_origin=False, middle=1):
    """Twelve blocks without ghost cells. The middle four are that many cells thick."""
    nx, ny, nz = (n - 1 for n in data.GetDimensions())
    blocks = []
    for x, y, z in itertools.product(
        *map(itertools.pairwise, ((0, 16, 16 + middle, nx), (0, 19, ny), (0, 13, nz)))
    ):
        extract = vtkExtractVOI() if data.IsA("vtkImageData") else vtkExtractRectilinearGrid()
        extract.SetInputData(data)
        extract.SetVOI(*x, *y, *z)
        extract.Update()
        block = extract.GetOutput()
        if by_origin and block.IsA("vtkImageData"):
            block.SetOrigin(block.GetPoint(0))
        if by_origin:
            block.SetDimensions(block.GetDimensions())
        blocks.append(block)
    return blocks


def multiblock(blocks):
    data = vtkMultiBlockDataSet()
    for position, block in enumerate(blocks):
        data.SetBlock(position, block)
    return data


def partitioned(blocks):
    data = vtkPartitionedDataSet()
    for position, block in enumerate(blocks):
        data.SetPartition(position, block)
    return data


def collection(blocks):
    data = vtkPartitionedDataSetCollection()
    for position, block in enumerate(blocks):
        data.SetPartition(position, 0, block)
    return data


def decorated(values):
    """An image with an array of each kind to colour by."""
    data = image(values)
    x, y, z = coordinates(values.shape[::-1])
    points = data.GetPointData()
    points.AddArray(array(z, "height"))
    points.AddArray(array(waves(values.shape[::-1], seed=2), "other"))
    points.AddArray(array(np.stack([x, -y, 2 * z], -1), "vector"))
    points.AddArray(array((4 * np.stack([x, y, z], -1)).astype(np.uint8), "rgb"))
    data.GetCellData().AddArray(array((x + 3 * y)[1:, 1:, 1:].astype(np.int32), "label"))
    return data


def decorated_cells(values, axes=None):
    """A grid with the values on its cells, and arrays of both kinds to colour by."""
    data = decorated(np.pad(values, (0, 1)))
    if axes is not None:
        grid = rectilinear(np.pad(values, (0, 1)), axes)
        grid.GetPointData().ShallowCopy(data.GetPointData())
        grid.GetCellData().ShallowCopy(data.GetCellData())
        data = grid
    data.GetPointData().RemoveArray(NAME)
    data.GetCellData().SetScalars(array(values, NAME))
    return data


@functools.cache
def _read_scan(name):
    reader = vtkNIFTIImageReader()
    reader.SetFileName(f"/usr/share/mricron/templates/{name}.nii.gz")
    reader.Update()
    assert reader.GetOutput().GetNumberOfPoints(), "The scans come from the package mricron-data"
    reader.GetOutput().GetPointData().GetScalars().SetName(NAME)
    return reader.GetOutput()


def scan(name):
    data = vtkImageData()
    data.ShallowCopy(_read_scan(name))
    return data


def save(data, path):
    writer = vtkXMLImageDataWriter() if data.IsA("vtkImageData") else vtkXMLMultiBlockDataWriter()
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    writer.SetCompressorTypeToNone()
    writer.SetDataModeToBinary()  # with a current libexpat, ParaView 5.11 reads no appended data
    writer.Write()
    return str(path)


def save_series(folder, count=3):
    """The files of a time series, one for each step."""
    return [save(image(waves(seed=step)), folder / f"step_{step}.vti") for step in range(count)]
