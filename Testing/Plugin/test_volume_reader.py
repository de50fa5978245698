"""IsoSight Volume Reader, against numpy and the pictures of whole meshes."""

import gzip
import json
import shlex

import numpy as np
import pytest
from paraview import simple as pv
from support import fields, session, stores
from support.formats import (
    FORMS,
    RAW,
    SERIES,
    STEPS,
    VALUES,
    assert_placed,
    lay_out,
    metaimage,
    nifti,
)
from support.stores import values_of
from support.views import Views


def zarr_of(values):
    about = {
        "zarr_format": 2,
        "shape": values.shape,
        "chunks": values.shape,
        "dtype": values.dtype.str,
        "order": "C",
        "compressor": None,
        "filters": None,
        "fill_value": 0,
    }
    return {".zarray": json.dumps(about), "0.0.0": values.tobytes()}


def read(*paths, **properties):
    return pv.IsoSightVolumeReader(FileNames=list(map(str, paths)), **properties)


@pytest.mark.parametrize("form", ["nii", "nii.gz big-endian", "nrrd", "mhd list", "nifti pair"])
def test_samples_and_orientation(tmp_path, form):
    image = session.output_of(read(lay_out(tmp_path, FORMS[form])))
    np.testing.assert_array_equal(values_of(image), VALUES)
    assert_placed(image)


def test_it_opens_what_paraview_cannot_and_is_a_choice_for_the_rest(tmp_path):
    folder = lay_out(tmp_path, zarr_of(VALUES)).parent.rename(tmp_path / "a.ome.zarr")
    for path in (
        folder,
        f"{folder}/",
        folder / ".zarray",
        lay_out(tmp_path, FORMS["nii.gz big-endian"]),
    ):
        reader = pv.OpenDataFile(str(path))
        assert reader.GetXMLName() == "IsoSightVolumeReader"
        np.testing.assert_array_equal(values_of(session.output_of(reader)), VALUES)
    factory = pv.servermanager.vtkSMProxyManager.GetProxyManager().GetReaderFactory()
    for form in ("mhd", "nrrd"):
        path = str(lay_out(tmp_path, FORMS[form]))
        assert "IsoSight" not in pv.OpenDataFile(path).GetXMLName()
        offered = factory.GetReaders(path, pv.servermanager.ActiveConnection.Session)
        assert any("IsoSight" in offered.GetString(i) for i in range(offered.GetLength()))


def test_it_shows_as_an_isosurface(views, tmp_path):
    waves = (300 * fields.waves((20, 18, 16))).astype(np.int16)
    reader = pv.OpenDataFile(
        str(lay_out(tmp_path, {"a.nii": nifti((20, 18, 16)) + waves.tobytes()}))
    )
    assert pv.Show(reader, Views().tested).Representation == "Isosurface"
    views.show(reader, [50.5])
    views.assert_exact()


def test_steps_in_any_order_and_channels(tmp_path):
    series = np.stack([STEPS, -STEPS])  # component, step, z, y, x
    files = {"a.nii.gz": gzip.compress(nifti((9, 7, 140, 3, 2)) + series.tobytes())}
    reader = read(lay_out(tmp_path, files), Space="LPS")
    assert list(reader.TimestepValues) == [0, 2.5, 5]
    for step in (2, 0, 1):
        reader.UpdatePipeline(2.5 * step)
        image = reader.GetClientSideObject().GetOutput()
        np.testing.assert_array_equal(values_of(image), np.moveaxis(series[:, step], 0, -1))
        assert_placed(image, (-1, -1, 1))


def test_numbered_slices_are_one_volume(tmp_path, messages):
    header = metaimage("LOCAL", DimSize="9 7 1").encode()
    files = {f"z{z}.mha": header + VALUES[z].tobytes() for z in (10, 8, 11)}
    folder = lay_out(tmp_path, files).parent
    image = session.output_of(read(*(folder / name for name in files)))
    np.testing.assert_array_equal(values_of(image), VALUES[[8, 10, 11]])
    (warning,) = messages.take()
    assert "numbers skip 9," in warning


def test_each_piece_has_only_its_own_extent(tmp_path):
    original = fields.decorated(fields.waves((11, 9, 140)))
    for path in (fields.save(original, tmp_path / "a.vti"), lay_out(tmp_path, SERIES["nifti"])):
        whole = original if str(path).endswith(".vti") else fields.image(VALUES)
        reader = read(path)
        for extent in ((1, 5, 2, 6, 30, 101), (0, 8, 0, 3, 138, 139)):
            reader.GetClientSideObject().UpdateExtent(extent)
            piece, expected = reader.GetClientSideObject().GetOutput(), whole.NewInstance()
            expected.DeepCopy(whole)
            expected.Crop(extent)
            assert piece.GetExtent() == extent
            np.testing.assert_array_equal(values_of(piece), values_of(expected))
            if whole is original:
                stores.assert_same_data(piece, expected)


def test_a_file_that_is_written_again_with_another_extent_is_refused(tmp_path, messages):
    volume = fields.image(VALUES)
    reader = read(fields.save(volume, tmp_path / "a.vti"))
    reader.UpdatePipelineInformation()
    reader.GetClientSideObject().UpdateExtent((0, 1, 0, 1, 0, 1))
    volume.SetExtent(np.add(volume.GetExtent(), [0, 0, 10**9, 10**9, 0, 0]))
    fields.save(volume, tmp_path / "a.vti")
    assert session.output_of(reader).GetNumberOfPoints() == 0
    (error,) = messages.take()
    assert "extent has changed" in error


def test_a_volume_too_large_for_memory_gets_the_command_that_converts_it(tmp_path, messages):
    folder = tmp_path / "it's $(huge).zarr"
    folder.mkdir()
    about = json.loads(zarr_of(VALUES)[".zarray"])
    (folder / ".zarray").write_text(json.dumps({**about, "shape": [32768] * 3}))
    assert session.output_of(read(folder)).GetNumberOfPoints() == 0
    (error,) = messages.take()
    assert "needs 65536.0 GiB" in error
    assert shlex.split(error.splitlines()[-1]) == ["isosight", "convert", str(folder), "volume.isv"]


def test_a_fault_is_named_once_and_leaves_no_samples(tmp_path, messages):
    for cause, content in (
        ("no NIfTI header", b"hello"),
        ("is too short", gzip.compress(nifti((9, 7, 140)) + RAW)[:-99]),
    ):
        reader = read(lay_out(tmp_path, {"a.nii.gz": content}))
        assert session.output_of(reader).GetNumberOfPoints() == 0
        (error,) = messages.take()
        assert cause in error
