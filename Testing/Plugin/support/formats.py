"""One volume, as files of each format that has a header."""

import gzip
import struct
import zlib

import numpy as np

from support.cases import OBLIQUE_MIRROR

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


def numbered(first, step):
    return {f"t{first + step * z}": VALUES[z].tobytes() for z in range(140)}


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
    "mhd list that goes on": {"a.mhd": metaimage("LIST") + "\n".join([*SLICES] * 2), **SLICES},
    "mhd pattern that goes on": {"a.mhd": metaimage("s %03d.raw 1 280 1"), **SLICES},
    "mhd pattern alone": {"a.mhd": metaimage("s %03d.raw"), **SLICES},
    "mhd pattern from a number": {"a.mhd": metaimage("t%d 7"), **numbered(7, 1)},
    "mhd pattern up to a number": {"a.mhd": metaimage("t%d 7 146"), **numbered(7, 1)},
    "mhd pattern backward": {"a.mhd": metaimage("t%d 300 22 -2"), **numbered(300, -2)},
    "mhd with colons": {"a.mhd": metaimage("a.raw").replace(" =", ":"), "a.raw": RAW},
    "mhd with ImagePosition": {
        "a.mhd": metaimage("b", Offset="0 0 0", ImagePosition=words(ORIGIN)),
        "b": RAW,
    },
    "mhd with a note": {"a.mhd": "Orientation: axial\n" + metaimage("b"), "b": RAW},
    "mhd with a numbered note": {"a.mhd": metaimage("b") + "Position: 3rd scan\n", "b": RAW},
    "mhd without a position": {"a.mhd": metaimage("b", ImagePosition="unknown"), "b": RAW},
    "mha at the end": {"a.mha": metaimage("LOCAL", HeaderSize=-1).encode() + b"abc" + RAW},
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
    "nhdr list that goes on": {
        "a.nhdr": nrrd(data_file="LIST") + "\n".join([*SLICES] * 2),
        **SLICES,
    },
    "nhdr with a blank line": {"a.nhdr": nrrd() + "\ndata file: b\n", "b": RAW},
    "nhdr at the end of gzip": {
        "a.nhdr": nrrd(encoding="gzip", byte_skip=-1, data_file="b.gz"),
        "b.gz": gzip.compress(b"header" * 9999) + gzip.compress(b"more" + RAW),
    },
    "nrrd at the end of gzip": {
        "a.nrrd": (nrrd(encoding="gzip", byte_skip=-1) + "\n").encode()
        + gzip.compress(b"abc" + RAW)
    },
    "nrrd that mentions a data file": {
        "a.nrrd": (nrrd() + "# data file: b\nsource:=data file: b\ndata file:=b\n\n").encode() + RAW
    },
    "nifti pair beside a stale image": {
        "a.hdr.gz": gzip.compress(nifti((9, 7, 140), magic=b"ni1")),
        "a.img.gz": gzip.compress(RAW),
        "a.img": BIG,
    },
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


def assert_placed(image, signs=1):
    for index in ([0, 0, 0], [8, 0, 0], [0, 6, 0], [0, 0, 139]):
        point = image.GetPoint(image.ComputePointId(index))
        np.testing.assert_allclose(point, (ORIGIN + index @ AXES) * signs, atol=1e-4)
