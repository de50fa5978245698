"""Scene export and Save Geometry, which builtin and remote sessions must both get right."""

from xml.etree import ElementTree

from paraview import simple as pv
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from support import fields, meshes, stores


def exported(view, path):
    pv.ExportView(str(path), view=view)
    return path.read_bytes().split(b"</head>")[-1]  # X3D's counts hidden actors too


def assert_exports_the_whole_mesh(views, pair, path):
    views.assert_faithful()
    ours, expected = exported(views.tested, path), exported(views.reference, path)
    assert len(expected) > 10 * pair.whole_triangles()
    assert ours == expected
    views.assert_faithful()
    assert pair.stats()["triangles"] < pair.whole_triangles()


def read_appended(path):
    """With a current libexpat, ParaView 5.11 reads appended data only once it is moved inline."""
    root = ElementTree.parse(path).getroot()
    appended = root.find("AppendedData")
    root.remove(appended)
    text = appended.text.strip().removeprefix("_")
    arrays = root.findall(".//DataArray[@format='appended']")
    starts = [int(array.attrib.pop("offset")) for array in arrays]
    for array, start, end in zip(arrays, starts, [*starts[1:], None], strict=True):
        array.set("format", "binary")
        array.text = text[start:end]
    reader = vtkXMLPolyDataReader()
    reader.ReadFromInputStringOn()
    reader.SetInputString(ElementTree.tostring(root, "unicode"))
    reader.Update()
    return reader.GetOutput()


def saved_geometry(view, path):
    """For each frame, the pieces that Save Geometry has written, in one mesh."""
    pv.WriteAnimationGeometry(str(path), view)
    folder = path.with_suffix("")
    frames = sorted([*folder.glob("*.vtm"), *folder.glob("*.vtpc")])  # by ParaView's version
    pieces = [map(read_appended, frame.with_suffix("").rglob("*.vtp")) for frame in frames]
    return [meshes.joined(fields.multiblock(of_frame)) for of_frame in pieces]


def assert_saves_each_step(views, folder, messages, from_a_store):
    steps = [fields.image(fields.waves((36, 12, 10), seed=seed)) for seed in range(2)]
    store = stores.converted(folder, *steps)
    source = pv.OpenDataFile(store if from_a_store else sorted(map(str, folder.glob("*.vti"))))
    pair = views.show(source, [0.2])
    limit, pair.display.IsoMemoryLimit = pair.display.IsoMemoryLimit, 0.01  # MiB, a coarse mesh's
    pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    for mesh, step in zip(saved_geometry(views.tested, folder / "saved.pvd"), steps, strict=True):
        meshes.assert_same_surface(mesh, meshes.flying_edges(step, [0.2]))
    # ParaView draws the first frame before it begins to save.
    assert all("does not fit IsoMemoryLimit" in warning for warning in messages.take())
    pair.display.IsoMemoryLimit = limit
    pair.display.IsoPrimitives = "Triangles"
    views.assert_faithful()
    assert pair.stats()["patch_bytes"] > 0  # it has left the whole mesh again
