"""Writes the files that test_tiff.c reads. Needs tifffile, imagecodecs and SimpleITK.

A sample is (x + 3 y + 17 z + 41 c + 59 t) % 101. A volume is 19 x 18 x 5 if it has tiles, and else
7 x 6 x 5.
"""

from pathlib import Path

import numpy as np
import SimpleITK
import tifffile

FOLDER = Path(__file__).parent
WEIGHTS = {"X": 1, "Y": 3, "Z": 17, "C": 41, "T": 59}


def samples(axes, dtype="u1", **changes):
    sizes = {"X": 7, "Y": 6, "Z": 5, "C": 2, "T": 3, **changes}
    indices = np.indices([sizes[axis] for axis in axes])
    return (np.tensordot([WEIGHTS[axis] for axis in axes], indices, 1) % 101).astype(dtype)


def write(name, values, **options):
    tifffile.imwrite(FOLDER / name, values, **{"photometric": "minisblack", **options})


def codecs():
    tiled = {"X": 19, "Y": 18}
    deflate = {"compression": "zlib", "predictor": True}
    write("half.tif", samples("ZYX", "f2"), byteorder=">", **deflate)
    write("double.tif", samples("ZYX", "f8"), bigtiff=True, rowsperstrip=4, **deflate)
    write("12_bits.tif", samples("ZYX", "u2"), bitspersample=12, photometric="miniswhite")
    write("24_bits.tif", samples("ZYX", "u4"), bitspersample=24)
    write("palette.tif", samples("ZYX"), photometric="palette", colormap=np.full((3, 256), 9, "u2"))
    write("lzw_tiles.tif", samples("ZYX", "i2", **tiled), compression="lzw", tile=(16, 16))
    write("zstd.tif", samples("ZYX", "i4"), compression="zstd", predictor=True, byteorder=">")
    write("lerc.tif", samples("ZYX", "f4"), compression="lerc")
    write("webp.tif", samples("ZYXC", C=3), photometric="rgb", compression="webp")
    write("png.tif", samples("ZYX"), compression="png")
    write("complex.tif", samples("YX", "c8"))
    deep = {"planarconfig": "separate", "volumetric": True, "tile": (3, 16, 16), "predictor": True}
    write("deep_tiles.tif", samples("CZYX", "u2", **tiled), compression="zlib", **deep)
    write("deep_lzw_tiles.tif", samples("CZYX", **tiled), compression="lzw", **deep)
    image = SimpleITK.GetImageFromArray(samples("ZYX", "f4"))
    image.SetSpacing((0.5, 0.25, 0.5))
    SimpleITK.WriteImage(image, FOLDER / "itk.tif")
    with tifffile.TiffWriter(FOLDER / "thumbnails.tif") as file:
        for page in samples("ZYX"):
            file.write(page[::2, ::2], subfiletype=1, metadata=None)
            file.write(page, metadata=None, resolution=(20, 40), resolutionunit="centimeter")
            file.write(page > 9, subfiletype=4, photometric="mask", metadata=None)


def imagej():
    options = {"imagej": True, "resolution": (4, 2), "byteorder": ">"}
    metadata = {"axes": "TZCYX", "unit": "um", "spacing": 2, "finterval": 0.5}
    write("imagej.tif", samples("TZCYX", "u2"), metadata=metadata, **options)
    metadata |= {"zunit": "nm", "spacing": 2000}
    write("imagej_large.tif", samples("TZCYX", "u2"), metadata=metadata, truncate=True, **options)
    write("imagej_channels.tif", samples("CYX", C=3), imagej=True)
    write("imagej_unnamed.tif", samples("ZYX"), imagej=True)


def shaped():
    write("shaped.tif", samples("CTZYX"), metadata={"axes": "CTZYX", "mine": {"shape": [1]}})
    write("shaped_large.tif", samples("ZYX"), truncate=True)
    write("shaped_unnamed.tif", samples("TZYX", T=2, Z=2))


def ome():
    metadata = {
        "axes": "CZTYX",
        "PhysicalSizeX": 0.25,
        "PhysicalSizeY": 0.5,
        "PhysicalSizeZ": 2000,
        "PhysicalSizeZUnit": "nm",
        "TimeIncrement": 0.5,
    }
    write("stack.ome.tif", samples("CZTYX"), metadata=metadata)
    write("rgb.ome.tif", samples("ZYXC", C=3), photometric="rgb", metadata={"axes": "ZYXS"})
    with tifffile.TiffWriter(FOLDER / "positions.ome.tif") as file:
        for _ in range(2):
            file.write(samples("ZYX", Z=2), metadata={"axes": "ZYX"})


if __name__ == "__main__":
    codecs()
    imagej()
    shaped()
    ome()
