"""The command-line tool, against numpy and VTK's readers."""

import gzip
import resource
import zlib
from pathlib import Path

import numpy as np
import pytest
from paraview import simple as pv
from support import fields, stores
from support.cases import OBLIQUE_MIRROR
from support.formats import (
    AXES,
    FORMS,
    ORIGIN,
    RAW,
    SERIES,
    SPACING,
    STEPS,
    TEXT,
    VALUES,
    assert_placed,
    lay_out,
    metaimage,
    nifti,
    nrrd,
    words,
)
from support.stores import contents, tool, values_of
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkIOImage import vtkNIFTIImageWriter, vtkTIFFWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter


def convert(folder, *arguments, **options):
    tool("convert", *arguments, folder / "out.isv", **options)
    return folder / "out.isv"


def times_of(path):
    return list(pv.OpenDataFile(str(path)).TimestepValues)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_volume(tmp_path, form):
    image = contents(convert(tmp_path, lay_out(tmp_path, FORMS[form])))
    assert values_of(image).dtype == np.int16
    np.testing.assert_array_equal(values_of(image), VALUES)
    assert_placed(image)


@pytest.mark.parametrize("form", SERIES)
def test_a_fourth_axis_is_time(tmp_path, form):
    path = convert(tmp_path, lay_out(tmp_path, SERIES[form]))
    assert times_of(path) == [0, 2.5, 5]
    for step, expected in enumerate(STEPS):
        np.testing.assert_array_equal(values_of(contents(path, 2.5 * step)), expected)


@pytest.mark.parametrize("option", [{"HeaderSize": -1}, {"HeaderSize": 999}, {"CompressedData": 1}])
@pytest.mark.parametrize("names", ["s%d 0 5 1", "LIST\ns0\ns1\ns2\n\ns3\ns4\ns5"])
def test_a_series_with_a_file_for_each_slice(tmp_path, option, names):
    steps = STEPS[:, :2]
    encode = gzip.compress if "CompressedData" in option else lambda raw: bytes(999) + raw
    unplaced = dict.fromkeys(("ElementSpacing", "Offset", "TransformMatrix"))
    files = {"a.mhd": metaimage(names, NDims=4, DimSize="9 7 2 3", **unplaced, **option)}
    files |= {f"s{i}": encode(one.tobytes()) for i, one in enumerate(np.concatenate(steps))}
    path = convert(tmp_path, lay_out(tmp_path, files))
    for step, expected in enumerate(steps):
        np.testing.assert_array_equal(values_of(contents(path, step)), expected)


def test_components_and_scaling(tmp_path):
    vectors = np.moveaxis(STEPS, 0, -1)
    directions = "none " + " ".join(f"({words(axis, ',')})" for axis in AXES)
    for files, expected in (
        (
            {"a.mha": metaimage("LOCAL", ElementNumberOfChannels=3).encode() + vectors.tobytes()},
            vectors,
        ),
        (
            {
                "a.nrrd": (
                    nrrd(dimension=4, sizes="3 9 7 140", space_directions=directions) + "\n"
                ).encode()
                + vectors.tobytes()
            },
            vectors,
        ),
        (
            {"a.nii.gz": gzip.compress(nifti((9, 7, 140, 1, 3), slope=2) + STEPS.tobytes())},
            2 * vectors,
        ),
        ({"a.nii": nifti((9, 7, 140), slope=0.25, intercept=-1024) + RAW}, VALUES / 4 - 1024),
        (
            {"a.mha": metaimage("LOCAL", ElementToIntensityFunctionOffset=0.5).encode() + RAW},
            VALUES + 0.5,
        ),
    ):
        image = contents(convert(tmp_path, lay_out(tmp_path, files)))
        np.testing.assert_array_equal(values_of(image), expected)
        assert_placed(image)


@pytest.mark.parametrize("encode", [bytes, gzip.compress])
@pytest.mark.parametrize("kinds", ["vector time", "time vector"])
def test_components_after_space(tmp_path, kinds, encode):
    series = np.stack([STEPS, -STEPS])  # step, component, z, y, x
    stored = series if kinds == "vector time" else series.swapaxes(0, 1)
    header = nrrd(
        dimension=5,
        sizes=words(stored.shape[::-1]),
        kinds=f"domain domain domain {kinds}",
        space_directions=None,
        encoding="raw" if encode is bytes else "gzip",
    )
    files = {"a.nrrd": (header + "\n").encode() + encode(stored.tobytes())}
    path = convert(tmp_path, lay_out(tmp_path, files))
    for step, expected in enumerate(series):
        np.testing.assert_array_equal(values_of(contents(path, step)), np.moveaxis(expected, 0, -1))


def test_nrrd_samples_are_centred_in_cells_by_default(tmp_path):
    header = nrrd(
        space_directions=None,
        space_origin=None,
        axis_mins="0 0 0",
        axis_maxs="18 6 14",
        centers="??? node cell",
    )
    image = contents(convert(tmp_path, lay_out(tmp_path, {"a.nrrd": f"{header}\n".encode() + RAW})))
    assert image.GetSpacing() == pytest.approx((2, 1, 0.1))
    assert image.GetOrigin() == pytest.approx((1, 0, 0.05))


def test_spms_scale_factor(tmp_path):
    files = {"a.hdr": nifti((9, 7, 140), magic=bytes(3), slope=0.25), "a.img": RAW}
    image = contents(convert(tmp_path, lay_out(tmp_path, files)))
    np.testing.assert_array_equal(values_of(image), VALUES / 4)


def test_scans_keep_their_own_space_unless_one_is_chosen(tmp_path):
    def with_space(name):
        return {"a.nrrd": (nrrd(space=name) + "\n").encode() + RAW}

    for files, space, signs in (
        (FORMS["nii"], "RAS", (1, 1, 1)),
        (FORMS["nii"], "LPS", (-1, -1, 1)),
        (FORMS["mhd"], "ras", (-1, -1, 1)),
        (FORMS["nrrd"], "LPS", (1, 1, 1)),
        (with_space("LAS"), "RAS", (-1, 1, 1)),
        (with_space("LAS"), "LPS", (1, -1, 1)),
    ):
        assert_placed(
            contents(convert(tmp_path, "--space", space, lay_out(tmp_path, files))), signs
        )
    unknown = lay_out(tmp_path, with_space("scanner-xyz"))
    assert "does not say whether" in tool(
        "convert", "--space=RAS", unknown, tmp_path / "b.isv", status=1
    )


@pytest.mark.parametrize("version", [1, 2])
def test_a_quaternion_as_vtk_writes_it(tmp_path, version):
    rotation = OBLIQUE_MIRROR * [1, 1, -1]
    matrix = vtkMatrix4x4()
    matrix.DeepCopy(np.r_[np.c_[rotation, ORIGIN], [[0, 0, 0, 1]]].ravel().tolist())
    writer = vtkNIFTIImageWriter()
    writer.SetInputData(fields.image(VALUES, spacing=SPACING))
    writer.SetQFormMatrix(matrix)
    writer.SetQFac(-1)  # it then writes the slices last to first
    writer.SetNIFTIVersion(version)
    writer.SetFileName(str(tmp_path / "a.nii"))
    writer.Write()
    image = contents(convert(tmp_path, tmp_path / "a.nii"))
    np.testing.assert_array_equal(values_of(image), VALUES[::-1])
    for index in ([0, 0, 0], [8, 0, 0], [0, 6, 139]):
        expected = ORIGIN + rotation @ (SPACING * [*index[:2], 139 - index[2]])
        np.testing.assert_allclose(image.GetPoint(image.ComputePointId(index)), expected, atol=1e-4)


@pytest.mark.parametrize(("fill", "dtype"), [(1e20, "float32"), (-32768, "int16")])
def test_a_missing_value_is_stored_as_nan(tmp_path, fill, dtype):
    land = STEPS % 3 == 0
    raw = np.where(land, fill, STEPS).astype(dtype).tobytes()
    source = lay_out(tmp_path, {f"a_9x7x140_{dtype}.raw": raw})
    image = contents(convert(tmp_path, "--missing-value", fill, source), 2)
    np.testing.assert_array_equal(values_of(image), np.where(land, np.nan, STEPS)[2])


def test_raw_by_options_by_name_and_from_a_pipe(tmp_path):
    lay = ["--size", "9x7x140", "--type=int16"]
    for files, options, given in (
        (
            {"a.raw": b"ab" + STEPS.astype(">i2").tobytes()},
            [*lay, "--big-endian", "--header-bytes", 2],
            None,
        ),
        ({"a_9x7x140_int16.raw": STEPS.tobytes()}, [], None),
        ({}, [*lay, "--steps", 3], STEPS.tobytes()),
    ):
        source = lay_out(tmp_path, files) if files else "-"
        common = ["--spacing", "1,2,3", "--origin", "4,5,6", "--name", "λ $(x)", "--time-step", 0.5]
        image = contents(convert(tmp_path, *options, *common, source, input=given), 1)
        np.testing.assert_array_equal(values_of(image), STEPS[2])
        assert (image.GetSpacing(), image.GetOrigin()) == ((1, 2, 3), (4, 5, 6))
        assert image.GetPointData().GetScalars().GetName() == "λ $(x)"


@pytest.mark.parametrize("mode", ["Ascii", "Binary", "Appended", "Raw"])
def test_vti_with_all_its_arrays(tmp_path, mode):
    original = fields.decorated(fields.waves((11, 9, 140)))
    original.SetDirectionMatrix(OBLIQUE_MIRROR.ravel().tolist())
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(original)
    writer.SetFileName(str(tmp_path / "a.vti"))
    getattr(writer, f"SetDataModeTo{'Appended' if mode == 'Raw' else mode}")()
    writer.SetEncodeAppendedData(mode != "Raw")
    writer.Write()
    stores.assert_same_data(contents(convert(tmp_path, tmp_path / "a.vti")), original)


def test_a_vti_with_several_steps(tmp_path):
    arrays = "".join(
        f'<DataArray type="Int16" Name="v" format="ascii" TimeStep="{step}">'
        f"{words(values)}</DataArray>"
        for step, values in enumerate(STEPS)
    )
    (tmp_path / "a.vti").write_text(
        '<VTKFile type="ImageData" version="0.1"><ImageData WholeExtent="0 8 0 6 0 139" '
        'Origin="0 0 0" Spacing="1 1 1" TimeValues="0.5 1 4"><Piece Extent="0 8 0 6 0 139">'
        f'<PointData Scalars="v">{arrays}</PointData></Piece></ImageData></VTKFile>'
    )
    path = convert(tmp_path, tmp_path / "a.vti")
    assert times_of(path) == [0.5, 1, 4]
    for time, expected in zip(times_of(path), STEPS, strict=True):
        np.testing.assert_array_equal(values_of(contents(path, time)), expected)


def write_tiff(values, path):
    writer = vtkTIFFWriter()
    writer.SetInputData(fields.image(values))
    writer.SetFileName(str(path))
    writer.Write()
    return path


def test_tiff_pages_and_numbered_slices(tmp_path):
    values = (VALUES + 1000).astype(np.uint16)
    pages = write_tiff(values, tmp_path / "pages.tif")
    expected = values_of(pv.servermanager.Fetch(pv.TIFFReader(FileName=str(pages))))
    np.testing.assert_array_equal(np.sort(expected, axis=1), np.sort(values, axis=1))
    np.testing.assert_array_equal(values_of(contents(convert(tmp_path, pages))), expected)
    slices = sorted(write_tiff(values[z : z + 1], tmp_path / f"z{z}.TIFF") for z in range(140))
    # The writer puts a lone slice's top row first, and ParaView's reader keeps it first.
    one = values_of(pv.servermanager.Fetch(pv.TIFFReader(FileName=str(tmp_path / "z5.TIFF"))))
    np.testing.assert_array_equal(one[0], values[5, ::-1])
    np.testing.assert_array_equal(values_of(contents(convert(tmp_path, *slices))), values[:, ::-1])


def test_pages_that_are_called_channels_are_slices_if_the_file_is_alone(tmp_path):
    path = Path(__file__).parents[1] / "Data/tiff/imagej_channels.tif"
    c, y, x = np.indices((3, 6, 7))
    pages = (x + 3 * y + 41 * c) % 101
    assert "taken as slices" in tool("convert", path, tmp_path / "out.isv")
    np.testing.assert_array_equal(values_of(contents(tmp_path / "out.isv")), pages)
    twice = contents(convert(tmp_path, path, path))
    np.testing.assert_array_equal(values_of(twice), [np.moveaxis(pages, 0, -1)] * 2)


def test_slices_may_have_time_steps(tmp_path):
    files = {f"z{z}.nii": nifti((9, 7, 1, 3)) + STEPS[:, z].tobytes() for z in range(2)}
    folder = lay_out(tmp_path, files).parent
    path = convert(tmp_path, *(folder / name for name in files))
    for time, expected in zip(times_of(path), STEPS[:, :2], strict=True):
        np.testing.assert_array_equal(values_of(contents(path, time)), expected)
    last = lay_out(tmp_path, {"z2.nii": nifti((9, 7, 1, 2)) + RAW})
    told = tool("convert", folder / "z1.nii", last, path, status=1)
    assert 'z2.nii" has another number of time steps' in told


def test_slices_lie_where_their_headers_put_them(tmp_path):
    def slices(heights):
        headers = (
            metaimage("LOCAL", DimSize="9 7 1", TransformMatrix=None, Offset=f"5 6 {height}")
            for height in heights
        )
        files = {f"z{z}.mha": text.encode() + VALUES[z].tobytes() for z, text in enumerate(headers)}
        return [lay_out(tmp_path, files).with_name(name) for name in files]

    image = contents(convert(tmp_path, *slices([10, 7, 4, 1])))
    np.testing.assert_array_equal(values_of(image), VALUES[:4])
    assert image.GetPoint(image.ComputePointId([0, 0, 3])) == pytest.approx((5, 6, 1))
    told = tool("convert", *slices([10, 7, 3, 1]), tmp_path / "uneven.isv", status=1)
    assert 'z2.mha" does not lie evenly' in told


def test_missing_and_surplus_slices_are_named(tmp_path):
    def told(numbers):
        files = {
            f"v2_z{z:03}.mha": metaimage("LOCAL", DimSize="9 7 1").encode() + RAW[:126]
            for z in numbers
        }
        folder = lay_out(tmp_path, files).parent
        return tool("convert", "--quiet", *(folder / name for name in files), tmp_path / "a.isv")

    assert "numbers skip 3, 6 to 9," in told([1, 2, 4, 5, 10])
    assert "numbers skip 30," in told([10, 20, 40])
    assert told([10, 20, 30]) == ""
    longer = lay_out(tmp_path, FORMS["mhd list that goes on"])
    assert "more data files than its size needs" in tool("convert", longer, tmp_path / "a.isv")


def test_a_numbered_series_goes_in_natural_order(tmp_path):
    def first_values(names):
        files = {
            name: metaimage("LOCAL").encode() + STEPS[i].tobytes() for i, name in enumerate(names)
        }
        folder = lay_out(tmp_path, files).parent
        path = convert(tmp_path, *(folder / name for name in names))
        return [
            list(STEPS[:, 0, 0, 0]).index(values_of(contents(path, t))[0, 0, 0])
            for t in times_of(path)
        ]

    assert first_values(["t10.mha", "t2.mha", "t09.mha"]) == [1, 2, 0]
    assert first_values(["t0.5.mha", "t0.25.mha", "t10.0.mha"]) == [1, 0, 2]
    assert first_values(["start.mha", "middle.mha", "end.mha"]) == [0, 1, 2]


def flipped(content, place):
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


STORED = zlib.compress(RAW, 0)
FAULTS = {
    'b.raw" is too short: it has 17639': {"a.mhd": metaimage("b.raw"), "b.raw": RAW[:-1]},
    'b.z" is too short: it ends': {
        "a.mhd": metaimage("b.z", CompressedData=True),
        "b.z": STORED[:-9],
    },
    'b.z" has damaged': {
        "a.mhd": metaimage("b.z", CompressedData=True),
        "b.z": flipped(STORED, 99),
    },
    'a.nii.gz" is too short': {"a.nii.gz": gzip.compress(nifti((9, 7, 140, 2)) + RAW)},
    'a.mha" is too short': {
        "a.mha": metaimage("LOCAL", DimSize="9000 9000 9000", CompressedData=1)
    },
    '"gone.raw", which is not there': {"a.mhd": metaimage("gone.raw")},
    "0,5 1 1": {"a.mhd": metaimage("b", ElementSpacing="0,5 1 1"), "b": RAW},
    "2 numbers for DimSize": {"a.mhd": metaimage("b", DimSize="9 7"), "b": RAW},
    "MET_STRING": {"a.mhd": metaimage("b", ElementType="MET_STRING"), "b": RAW},
    "pattern": {"a.mhd": metaimage("%n%s 1 2 1")},
    "degenerate": {"a.mhd": metaimage("b", ElementSpacing="0 1 1"), "b": RAW},
    "is flat": {"a.mhd": metaimage("b", DimSize="9 7 1"), "b": RAW},
    "not raw, gzip or ascii": {"a.nrrd": nrrd(encoding="bzip2")},
    '"70000" where a sample': {"a.nrrd": nrrd(encoding="text") + "\n70000 " + TEXT.decode()},
    "no NIfTI header": {"a.nii": b"hello"},
    "no multiple": {"a_9x7x139_int16.raw": RAW},
    "needs --size and --type": {"a.raw": RAW},
    'a.vti" cannot be read': {"a.vti": "<VTKFile"},
    'a.tif" cannot be read': {"a.tif": "II*"},
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_named_and_leaves_the_earlier_store(tmp_path, cause):
    source = lay_out(tmp_path, FAULTS[cause])
    (tmp_path / "out.isv").write_text("earlier")
    assert cause in tool("convert", source, tmp_path / "out.isv", status=1)
    assert (tmp_path / "out.isv").read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("name", ["a.vti", "a.tif"])
def test_a_file_of_vtks_that_is_cut_short(tmp_path, name):
    path = tmp_path / name
    values = VALUES.astype(np.uint16)
    _ = fields.save(fields.image(values), path) if name == "a.vti" else write_tiff(values, path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    assert name in tool("convert", path, tmp_path / "out.isv", status=1)
    assert not (tmp_path / "out.isv").exists()


def test_steps_that_differ_are_named(tmp_path):
    first = lay_out(tmp_path, {"t1.mha": metaimage("LOCAL").encode() + RAW})
    for change, cause in (
        ({"DimSize": "9 7 139"}, 't2.mha" has 9 x 7 x 139 samples'),
        ({"ElementSpacing": "1 1 1"}, 't2.mha" has another origin, spacing'),
        ({"ElementType": "MET_USHORT"}, 't2.mha" has no array'),
    ):
        second = lay_out(tmp_path, {"t2.mha": metaimage("LOCAL", **change).encode() + RAW})
        assert cause in tool("convert", first, second, tmp_path / "out.isv", status=1)
    assert not (tmp_path / "out.isv").exists()


def test_an_input_is_never_written_over(tmp_path):
    header = lay_out(tmp_path, {"a.mhd": metaimage("data.isv"), "data.isv": RAW, "b.mhd": "other"})
    (tmp_path / "link.isv").symlink_to(header)
    for output in (
        header,
        header.parent / "data.isv",
        tmp_path / "link.isv",
        header.parent / "b.mhd",
    ):
        before = output.read_bytes()
        assert "is not written over" in tool("convert", header, output, status=1)
        assert output.read_bytes() == before


def test_a_store_is_written_through_a_link(tmp_path):
    (tmp_path / "disk").mkdir()
    (tmp_path / "out.isv").symlink_to("disk/real.isv")
    for form in ("mhd", "nii"):  # the link's target is absent at first
        assert convert(tmp_path, lay_out(tmp_path, FORMS[form])).is_symlink()
        np.testing.assert_array_equal(values_of(contents(tmp_path / "disk/real.isv")), VALUES)


def test_a_full_disk_leaves_the_earlier_store(tmp_path):
    source = lay_out(tmp_path, FORMS["mhd"])
    before = convert(tmp_path, source).read_bytes()

    def fill_up():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    output = tool("convert", source, tmp_path / "out.isv", status=1, preexec_fn=fill_up)
    assert 'out.isv" cannot be written: File too large' in output
    assert (tmp_path / "out.isv").read_bytes() == before


def test_progress_info_verify_and_misuse(tmp_path):
    path = tmp_path / "out.isv"
    assert "Converting: 100%" in tool("convert", lay_out(tmp_path, SERIES["nifti"]), path)
    described = tool("info", path)
    for fact in (
        "9 x 7 x 140",
        "3, from 0 to 5",
        f"int16, on points, {STEPS.min()} to {STEPS.max()}",
    ):
        assert fact in described
    assert "is sound" in tool("verify", path)
    path.write_bytes(path.read_bytes()[:-1])
    for command in ("info", "verify"):
        assert 'out.isv" is cut short' in tool(command, path, status=1)
    for arguments in (
        [],
        ["frob"],
        ["info"],
        ["convert", path],
        ["convert", "--size", "9,7", "a", path],
    ):
        assert "--help" in tool(*arguments, status=2)


def test_steps_with_and_without_scaling(tmp_path):
    for step, slope in enumerate((1, 0.5)):
        (tmp_path / f"s{step}.nii").write_bytes(nifti((9, 7, 140), slope=slope) + RAW)
    tool("convert", *sorted(tmp_path.glob("*.nii")), tmp_path / "out.isv")
    for step, slope in enumerate((1, 0.5)):
        stored = values_of(contents(tmp_path / "out.isv", time=step))
        np.testing.assert_array_equal(stored, slope * VALUES)
