"""Stores, written by the command-line tool or by SaveData."""

import os
import subprocess

import numpy as np
from paraview import simple as pv
from vtkmodules.util.numpy_support import vtk_to_numpy

from support import fields, processes, session


def tool(*arguments, status=0, **options):
    """Return what `isosight` printed."""
    done = subprocess.run(
        [os.environ["ISOSIGHT_TOOL"], *map(str, arguments)],
        env=processes.environment(),
        capture_output=True,
        timeout=processes.PATIENCE,
        check=False,
        **options,
    )
    output = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == status, output
    return output


def converted(folder, *steps):
    """The path of a store of those images."""
    inputs = [fields.save(step, folder / f"step_{i}.vti") for i, step in enumerate(steps)]
    tool("convert", *inputs, folder / "volume.isv")
    return str(folder / "volume.isv")


def saved(data, path, **options):
    source = data if hasattr(data, "SMProxy") else session.source_of(data)
    pv.SaveData(str(path), source, **options)
    return str(path)


def contents(path, time=None, **choices):
    """All of a step, in a builtin session."""
    reader = pv.IsoSightReader(FileName=str(path), **{"Level": 0, **choices})
    reader.UpdatePipeline(time)
    data = reader.GetClientSideObject().GetOutputDataObject(0)
    copy = data.NewInstance()
    copy.ShallowCopy(data)
    return copy


def values_of(image):
    """The active scalars, as [z, y, x] or [z, y, x, component]."""
    values = vtk_to_numpy(image.GetPointData().GetScalars())
    return values.reshape(*image.GetDimensions()[::-1], *values.shape[1:])


def assert_same_data(actual, expected):
    assert actual.GetExtent() == expected.GetExtent()
    for point in (0, 1, expected.GetNumberOfPoints() // 3, expected.GetNumberOfPoints() - 1):
        np.testing.assert_allclose(actual.GetPoint(point), expected.GetPoint(point), atol=1e-9)
    for association in (0, 1):
        ours, theirs = (data.GetAttributes(association) for data in (actual, expected))
        assert ours.GetNumberOfArrays() == theirs.GetNumberOfArrays()
        for array in map(theirs.GetArray, range(theirs.GetNumberOfArrays())):
            found, wanted = vtk_to_numpy(ours.GetArray(array.GetName())), vtk_to_numpy(array)
            assert found.dtype == wanted.dtype
            np.testing.assert_array_equal(found, wanted)


def show_beside(views, path, original, isovalues):
    """The store in the view, and the whole mesh of the original in the reference."""
    pair = views.show(pv.OpenDataFile(path), isovalues)
    pair.contour.Input = original if hasattr(original, "SMProxy") else session.source_of(original)
    return pair
