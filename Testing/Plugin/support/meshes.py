"""Meshes as arrays, and ways to compare them that ignore the order of points and triangles."""

from collections import Counter

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import (
    vtkAppendPolyData,
    vtkCleanPolyData,
    vtkContourFilter,
    vtkFlyingEdges3D,
    vtkThreshold,
)


def points(mesh):
    if mesh.GetNumberOfPoints() == 0:
        return np.zeros((0, 3))
    return vtk_to_numpy(mesh.GetPoints().GetData()).astype(float)


def triangles(mesh):
    return vtk_to_numpy(mesh.GetPolys().GetConnectivityArray()).reshape(-1, 3)


def point_array(mesh, name):
    return vtk_to_numpy(mesh.GetPointData().GetArray(name))


def cell_array(mesh, name):
    return vtk_to_numpy(mesh.GetCellData().GetArray(name))


def face_normals(mesh):
    """As long as twice the triangle's area."""
    a, b, c = points(mesh)[triangles(mesh).T]
    return np.cross(b - a, c - a)


def joined(data):
    """The leaves of a composite data set in one mesh, without welding."""
    if not data.IsA("vtkCompositeDataSet"):
        return data
    append = vtkAppendPolyData()
    leaves = data.NewIterator()
    leaves.InitTraversal()
    while not leaves.IsDoneWithTraversal():
        append.AddInputData(leaves.GetCurrentDataObject())
        leaves.GoToNextItem()
    append.Update()
    return append.GetOutput()


def welded(mesh):
    clean = vtkCleanPolyData()
    clean.SetInputData(mesh)
    clean.Update()
    return clean.GetOutput()


def flying_edges(image, isovalues):
    peer = vtkFlyingEdges3D()
    peer.SetInputData(image)
    peer.ComputeGradientsOn()
    for position, value in enumerate(isovalues):
        peer.SetValue(position, value)
    peer.Update()
    return peer.GetOutput()


def contour_within(image, limits, isovalue):
    """VTK's contour of the cells whose points all have scalars within those limits."""
    cells, peer = vtkThreshold(), vtkContourFilter()
    cells.SetInputData(image)
    cells.SetLowerThreshold(limits[0])
    cells.SetUpperThreshold(limits[1])
    peer.SetInputConnection(cells.GetOutputPort())
    peer.SetValue(0, isovalue)
    peer.Update()
    return peer.GetOutput()


def nearest(wanted, among, tolerance=1e-4):
    """For each wanted point, the index of one among the others that lies within the tolerance."""
    slant = np.array([0.5377, 0.7071, 0.4593])  # of unit length, and along no row of the grid
    order = np.argsort(among @ slant)
    keys = (among @ slant)[order]
    start, stop = (np.searchsorted(keys, wanted @ slant + side * tolerance) for side in (-1, 1))
    best, distance = np.zeros(len(wanted), int), np.full(len(wanted), np.inf)
    for offset in range((stop - start).max()):
        candidate = order[np.minimum(start + offset, len(order) - 1)]
        gap = np.linalg.norm(among[candidate] - wanted, axis=1)
        best, distance = np.where(gap < distance, candidate, best), np.minimum(gap, distance)
    assert distance.max() <= tolerance
    return best


def assert_same_surface(mesh, expected, tolerance=1e-4):
    """The same points and number of triangles. Returns each point's index in the other mesh."""
    assert mesh.GetNumberOfCells() == expected.GetNumberOfCells() > 0
    nearest(points(expected), points(mesh), tolerance)
    return nearest(points(mesh), points(expected), tolerance)


def open_edges(mesh):
    """The edges that are not run along equally often in both directions."""
    corners = triangles(mesh)
    runs = Counter(
        zip(corners.ravel().tolist(), np.roll(corners, -1, axis=1).ravel().tolist(), strict=True)
    )
    return [edge for edge, count in runs.items() if runs[edge[::-1]] != count]


def doubled_faces(mesh):
    return mesh.GetNumberOfCells() - len(np.unique(np.sort(triangles(mesh), axis=1), axis=0))
