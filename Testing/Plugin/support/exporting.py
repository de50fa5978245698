"""Scene export, which builtin and remote sessions must both get right."""

from paraview import simple as pv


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
