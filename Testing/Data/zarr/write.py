"""Writes the stores beside it, with zarr 3.1.6 and ngff-zarr 0.50. test_zarr.c has the formula."""

from pathlib import Path

import ngff_zarr
import numcodecs
import numpy as np
import zarr
from zarr import codecs

HERE = Path(__file__).parent
SIZES = {"t": 3, "c": 2, "z": 5, "y": 3, "x": 20}
WEIGHTS = {"t": 53, "c": 11, "z": 31, "y": 7, "x": 1}
CHUNKS = {"t": 2, "c": 2, "z": 3, "y": 3, "x": 18}


def samples(axes, dtype):
    places = np.indices([SIZES[axis] for axis in axes])
    values = sum(WEIGHTS[axis] * place for axis, place in zip(axes, places, strict=True)) % 100
    return (values % 2 if dtype == "?" else values).astype(dtype)


def plain(name, axes, dtype, **options):
    """With a fill value, the samples from z = 3 and x = 18 on have it, and are not stored."""
    data = samples(axes, dtype)
    if "fill_value" in options:
        corner = tuple(slice(CHUNKS[axis] if axis in "zx" else 0, None) for axis in axes)
        data[corner] = options["fill_value"]
    options.setdefault("chunks", [CHUNKS[axis] for axis in axes])
    array = zarr.create_array(HERE / name, shape=data.shape, dtype=dtype, overwrite=True, **options)
    array[...] = data


def image(name, axes, **options):
    whole = ngff_zarr.to_ngff_image(
        samples(axes, "u2"),
        dims=list(axes),
        scale={"t": 1.5, "z": 2, "y": 0.5, "x": 0.25},
        translation={"t": 4, "z": 1, "y": 2, "x": 3},
    )
    chunks = {"t": 3, "c": 1, "z": 5, "y": 3, "x": 20} if "c" in axes else {"z": 2, "y": 2, "x": 8}
    levels = ngff_zarr.to_multiscales(whole, scale_factors=[], chunks=chunks)
    ngff_zarr.to_ngff_zarr(str(HERE / name), levels, **options)


plain("2_blosc", "zyx", "<u2", zarr_format=2, compressors=numcodecs.Blosc())
plain("2_bool", "zyx", "?", zarr_format=2, compressors=None, chunks=(5, 2, 20))
plain(
    *("2_zlib_fortran", "zyx", ">i4"),
    zarr_format=2,
    compressors=numcodecs.Zlib(),
    order="F",
    fill_value=-7,
    chunk_key_encoding={"name": "v2", "separator": "/"},
)
plain(
    *("2_gzip_half", "xzy", ">f2"),
    zarr_format=2,
    compressors=numcodecs.GZip(),
    fill_value=np.nan,
    attributes={"_ARRAY_DIMENSIONS": list("xzy"), "range": [np.nan, -np.inf, np.inf]},
)
plain(
    *("3_transposed", "zyx", "f8"),
    filters=[codecs.TransposeCodec(order=(2, 0, 1))],
    serializer=codecs.BytesCodec(endian="big"),
    compressors=[codecs.ZstdCodec(), codecs.Crc32cCodec()],
    chunk_key_encoding={"name": "v2"},
)
plain(
    *("3_uint64", "zyx", "u8"),
    compressors=codecs.BloscCodec(shuffle="bitshuffle"),
    fill_value=2**64 - 2,
    chunk_key_encoding={"name": "default", "separator": "."},
)
plain(
    *("3_index_first", "tzyxc", "i1"),
    dimension_names=["time", "level", "lat", "lon", "channel"],
    shards={"shape": (4, 6, 3, 36, 2), "index_location": "start"},
    fill_value=-128,
)
plain(
    *("3_transposed_shards", "zyx", "f4"),
    chunks=(4, 2, 20),
    filters=[codecs.TransposeCodec(order=(1, 0, 2))],
    serializer=codecs.ShardingCodec(
        chunk_shape=(2, 2, 10),
        codecs=[codecs.TransposeCodec(order=(2, 0, 1)), codecs.BytesCodec(), codecs.GzipCodec()],
        index_codecs=[codecs.BytesCodec(endian="big")],
    ),
    compressors=None,
)
image("ome_0.4", "tczyx", version="0.4")
image("ome_0.5", "zyx", version="0.5", chunks_per_shard=2)
