"""The command-line tool, against numpy and VTK's readers."""

import gzip
import resource
import struct
import zlib

import numpy as np
import pytest
from paraview import simple as pv
from support import fields, stores
from support.cases import OBLIQUE_MIRROR
from support.stores import contents, tool, values_of
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkIOImage import vtkNIFTIImageWriter, vtkTIFFWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

STEPS = np.random.default_rng(0).integers(-900, 900, (3, 140, 7, 9)).astype(np.int16)
VALUES = STEPS[0]
ORIGIN, SPACING = np.array([5, -40, 9.5]), np.array([0.5, 1.25, 0.8])
AXES = (OBLIQUE_MIRROR * SPACING).T  # a row for each


def words(numbers, between=" "):
    return between.join(map(repr, np.ravel(numbers).tolist()))


def metaimage(data_file, **changes):
    header = {
        "ObjectType": "Image",
        "NDims": 3,
        "DimSize": "9 7 140",
        "ElementSpacing": words(SPACING),
        "Offset": words(ORIGIN),
        "TransformMatrix": words(OBLIQUE_MIRROR.T),
        "ElementType": "MET_SHORT",
        **changes,
        "ElementDataFile": data_file,
    }
    return "".join(f"{key} = {value}\n" for key, value in header.items() if value is not None)


def nrrd(**changes):
    header = {
        "type": "short",
        "dimension": 3,
        "space": "left-posterior-superior",
        "sizes": "9 7 140",
        "space directions": " ".join(f"({words(axis, ',')})" for axis in AXES),
        "endian": "little",
        "encoding": "raw",
        "space origin": f"({words(ORIGIN, ', ')})",
        **{key.replace("_", " "): value for key, value in changes.items()},
    }
    lines = (f"{key}: {value}\n" for key, value in header.items() if value is not None)
    return "NRRD0004\n# made for a test\nsizes:=not these\n" + "".join(lines)


def nifti(sizes, order="<", magic=b"n+1", slope=0, intercept=0):
    header = bytearray(352)
    struct.pack_into(f"{order}i", header, 0, 348)
    struct.pack_into(f"{order}{len(sizes) + 1}h", header, 40, len(sizes), *sizes)
    struct.pack_into(f"{order}2h", header, 70, 4, 16)
    struct.pack_into(f"{order}5f", header, 76, 1, *SPACING, 2.5)
    struct.pack_into(f"{order}3f", header, 108, 352 * (magic == b"n+1"), slope, intercept)
    struct.pack_into(f"{order}h", header, 254, 1)
    struct.pack_into(f"{order}12f", header, 280, *np.c_[AXES.T, ORIGIN].ravel())
    header[344:347] = magic
    return bytes(header)


RAW, BIG = VALUES.tobytes(), VALUES.astype(">i2").tobytes()
TEXT = words(VALUES).encode()
SLICES = {f"s {z + 1:03}.raw": VALUES[z].tobytes() for z in range(140)}
NAME = "tête 50% à.raw"


def windows(text):
    return b"\xef\xbb\xbf" + text.replace("\n", " \r\n").encode()


# The first file of each is the one to convert.
FORMS = {
    "mhd": {"a.mhd": metaimage("a.raw"), "a.raw": RAW},
    "mhd from Windows": {"a é.MHD": windows(metaimage(f".\\{NAME}")), NAME: RAW},
    "mhd in UTF-16": {"a.mhd": metaimage(NAME).encode("utf-16"), NAME: RAW},
    "mhd in a code page": {"a.mhd": metaimage(f'"{NAME}"').encode("cp1252"), NAME: RAW},
    "mhd with CR": {"a.mhd": metaimage("a.raw").replace("\n", "\r").rstrip(), "a.raw": RAW},
    "mhd big-endian": {"a.mhd": metaimage("b", ElementByteOrderMSB=True), "b": BIG},
    "mhd zraw": {"a.mhd": metaimage("b", CompressedData=True), "b": zlib.compress(RAW)},
    "mhd skipping": {"a.mhd": metaimage("b", HeaderSize=3), "b": b"abc" + RAW},
    "mhd at the end": {"a.mhd": metaimage("b", HeaderSize=-1), "b": b"abcde" + RAW},
    "mhd as text": {"a.mhd": metaimage("b", BinaryData=False), "b": TEXT},
    "mhd list": {"a.mhd": metaimage("LIST 2D") + "\n".join(SLICES), **SLICES},
    "mhd pattern": {"a.mhd": metaimage("s %03d.raw 1 140 1"), **SLICES},
    "mha": {"a.mha": windows(metaimage("LOCAL")) + RAW},
    "mha compressed": {
        "a.mha": metaimage("LOCAL", CompressedData="True").encode() + zlib.compress(RAW)
    },
    "nrrd": {"a.nrrd": (nrrd() + "\n").encode() + RAW},
    "nrrd from Windows": {
        "a.nrrd": windows(nrrd(endian="big", encoding="gzip") + "\n") + gzip.compress(BIG)
    },
    "nrrd as text": {"a.nrrd": (nrrd(encoding="ASCII", endian=None) + "\n").encode() + TEXT},
    "nhdr": {
        "a.nhdr": windows(nrrd(line_skip=1, byte_skip=2, data_file=NAME)),
        NAME: b"x\nyz" + RAW,
    },
    "nhdr in two members": {
        "a.nhdr": nrrd(encoding="gz", datafile="b.gz"),
        "b.gz": gzip.compress(RAW[:999]) + gzip.compress(RAW[999:]),
    },
    "nhdr pattern": {"a.nhdr": nrrd(data_file="s %03d.raw 1 140 1 2"), **SLICES},
    "nii": {"a.nii": nifti((9, 7, 140)) + RAW},
    "nii.gz big-endian": {"a.nii.gz": gzip.compress(nifti((9, 7, 140, 1), ">") + BIG)},
    "nifti pair": {"a.hdr": nifti((9, 7, 140), magic=b"ni1"), "a.img": RAW},
}


def lay_out(folder, files):
    folder = folder / "my données"
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / next(iter(files))


def convert(folder, *arguments, **options):
    tool("convert", *arguments, folder / "out.isv", **options)
    return folder / "out.isv"


def assert_placed(image):
    for index in ([0, 0, 0], [8, 0, 0], [0, 6, 0], [0, 0, 139]):
        point = image.GetPoint(image.ComputePointId(index))
        np.testing.assert_allclose(point, ORIGIN + index @ AXES, atol=1e-4)


def times_of(path):
    return list(pv.OpenDataFile(str(path)).TimestepValues)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_volume(tmp_path, form):
    image = contents(convert(tmp_path, lay_out(tmp_path, FORMS[form])))
    assert values_of(image).dtype == np.int16
    np.testing.assert_array_equal(values_of(image), VALUES)
    assert_placed(image)


SERIES = {
    "nifti": {"a.nii.gz": gzip.compress(nifti((9, 7, 140, 3)) + STEPS.tobytes())},
    "mha": {
        "a.mha": metaimage(
            "LOCAL",
            NDims=4,
            DimSize="9 7 140 3",
            ElementSpacing="1 1 1 2.5",
            Offset=None,
            TransformMatrix=None,
        ).encode()
        + STEPS.tobytes()
    },
    "nrrd": {
        "a.nrrd": (
            nrrd(
                dimension=4,
                sizes="9 7 140 3",
                kinds="domain domain domain time",
                space_directions=None,
                spacings="1 1 1 2.5",
            )
            + "\n"
        ).encode()
        + STEPS.tobytes()
    },
}


@pytest.mark.parametrize("form", SERIES)
def test_a_fourth_axis_is_time(tmp_path, form):
    path = convert(tmp_path, lay_out(tmp_path, SERIES[form]))
    assert times_of(path) == [0, 2.5, 5]
    for step, expected in enumerate(STEPS):
        np.testing.assert_array_equal(values_of(contents(path, 2.5 * step)), expected)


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
