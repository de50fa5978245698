"""Series of files: their order, their places and their differences."""

import gzip

import numpy as np
import pytest
from paraview import simple as pv
from support import fields, session
from support.stores import contents, tool, values_of

SHAPE = (4, 3, 5)


def write_mha(path, values, z=0.0, extra=b""):
    header = (
        f"NDims = 3\nDimSize = {' '.join(map(str, values.shape[::-1]))}\nOffset = 0 0 {z}\n"
        "ElementType = MET_UCHAR\nElementDataFile = LOCAL\n"
    )
    path.write_bytes(header.encode() + values.astype(np.uint8).tobytes() + extra)
    return path


@pytest.mark.parametrize(
    "names",
    [
        ["run1.0", "run1.1", "run1.2", "run1.10"],
        ["rho_256.8", "rho_256.9", "rho_256.10"],
        ["t_0", "t_0.5", "t_1", "t_2", "t_10", "t_10.5"],
        ["t_0.25", "t_0.5", "t_0.75"],
        ["t_1.125", "t_1.25", "t_1.5"],
        ["z-10", "z-2", "z0", "z10"],
        ["step-1", "step-2", "step-10"],
    ],
    ids=lambda names: names[0],
)
def test_numbered_names(tmp_path, names):
    paths = [write_mha(tmp_path / f"{n}.mha", np.full(SHAPE, i)) for i, n in enumerate(names)]
    said = tool("convert", *reversed(paths), tmp_path / "out.isv")
    assert "order" in said
    steps = [values_of(contents(tmp_path / "out.isv", time=t)).max() for t in range(len(names))]
    assert steps == list(range(len(names)))


def test_slices_lie_where_they_say(tmp_path):
    def convert(heights, **expected):
        slices = (
            write_mha(tmp_path / f"s{i}.mha", np.full((1, 3, 5), i), z)
            for i, z in enumerate(heights)
        )
        return tool("convert", *slices, tmp_path / "out.isv", **expected)

    convert([100, 97.5, 95, 92.5])
    image = contents(tmp_path / "out.isv")
    assert image.GetPoint(image.GetNumberOfPoints() - 1) == pytest.approx((4, 2, 92.5))
    assert "s1.mha" in convert([0, 1, 5, 6], status=1)


def test_what_is_not_read_is_mentioned(tmp_path):
    long = write_mha(tmp_path / "long.mha", np.zeros(SHAPE), extra=bytes(180))
    assert "goes on after" in tool("convert", long, tmp_path / "out.isv")
    edited = write_mha(tmp_path / "edited.mha", np.zeros(SHAPE), extra=b"\r\n")
    assert "goes on after" not in tool("convert", edited, tmp_path / "out.isv")
    packed = tmp_path / "n_5x3x4_uint8.raw.gz"
    packed.write_bytes(gzip.compress(bytes(60)))
    assert "compressed" in tool("convert", packed, tmp_path / "out.isv", status=1)


@pytest.mark.parametrize("kinds", ["time domain domain domain", "domain vector domain domain"])
def test_axes_in_another_order_are_refused(tmp_path, kinds):
    header = (
        f"NRRD0004\ntype: uchar\ndimension: 4\nsizes: 3 3 3 3\nkinds: {kinds}\nencoding: raw\n\n"
    )
    (tmp_path / "a.nrrd").write_bytes(header.encode() + bytes(81))
    assert "another order" in tool("convert", tmp_path / "a.nrrd", tmp_path / "out.isv", status=1)


def test_save_data_refuses_a_short_metaimage(tmp_path, messages):
    path = write_mha(tmp_path / "short.mha", np.ones((20, 20, 20)))
    path.write_bytes(path.read_bytes()[:-900])
    pv.SaveData(str(tmp_path / "out.isv"), pv.OpenDataFile(str(path)))
    assert any('short.mha" is too short' in message for message in messages.take())
    assert not (tmp_path / "out.isv").exists()


def test_a_reader_follows_a_store_that_has_grown(tmp_path):
    paths = [str(tmp_path / f"{size}.isv") for size in (12, 20)]
    for path, size in zip(paths, (12, 20), strict=True):
        pv.SaveData(path, session.source_of(fields.image(fields.ball(size))))
    reader = pv.OpenDataFile(paths[0])
    assert session.output_of(reader).GetDimensions() == (12, 12, 12)
    reader.FileName = paths[1]
    assert session.output_of(reader).GetDimensions() == (20, 20, 20)
