#include "import/zarr/chunks.h"

#include "import/description.h"
#include "platform/folder.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Where a chunk is in its file, as a shard's index has it. */
typedef struct extent {
  uint64_t offset;
  uint64_t size;
} extent;

static size_t chunk_bytes(const iso_zarr_array *array) {
  return (size_t)array->chunk.count * array->type.size;
}

static size_t index_bytes(const iso_zarr_array *array) {
  return (size_t)array->shard.count * sizeof(extent);
}

size_t iso_zarr_loader_bytes(const iso_zarr_array *array) {
  return chunk_bytes(array) * (array->codecs.count > 0 ? 2 : 1) + index_bytes(array);
}

static void close_file(iso_zarr_loader *loader) {
  if (loader->placed)
    iso_file_close(loader->file);
  loader->placed = false;
}

static iso_status open_with(iso_zarr_loader *loader, const iso_zarr_array *array, char separator,
                            iso_error *error) {
  char key[ISO_ZARR_MAX_RANK * 24] = "c";
  int length = 1;
  for (int i = 0; i < array->rank; ++i)
    length += snprintf(key + length, sizeof key - (size_t)length, "%c%" PRId64, separator,
                       loader->place[i]);
  if (!iso_zarr_join(loader->path, array->folder, array->key_prefix ? key : key + 2))
    return iso_fail(error, ISO_BAD_INPUT, array->folder, "is too long a path");
  iso_file_info about;
  loader->file = iso_file_open(loader->path, &about);
  if (loader->file != ISO_NO_FILE) {
    loader->file_bytes = about.bytes;
    return about.kind == ISO_REGULAR_FILE
               ? ISO_OK
               : iso_fail(error, ISO_BAD_INPUT, loader->path, "is not a regular file");
  }
  if (errno != ENOENT)
    return iso_fail_to(error, "opened", loader->path);
  /* git-annex leaves such links for chunks that exist, but were not fetched. */
  return iso_path_is_link(loader->path)
             ? iso_fail(error, ISO_BAD_INPUT, loader->path, "is a link to a file that is not there")
             : ISO_OK;
}

static iso_status read_extent(const iso_zarr_loader *loader, extent part, iso_zarr_buffer *buffer,
                              iso_error *error) {
  if (!iso_zarr_resize(buffer, part.size))
    return ISO_OUT_OF_MEMORY;
  const int64_t got = iso_file_read(loader->file, part.offset, part.size, buffer->bytes);
  if (got < 0)
    return iso_fail_to(error, "read", loader->path);
  return (uint64_t)got == part.size ? ISO_OK : iso_zarr_cut_short(error, loader->path, "chunk");
}

static iso_status read_index(iso_zarr_loader *loader, const iso_zarr_array *array,
                             iso_error *error) {
  const iso_zarr_codecs codecs = {{iso_zarr_codec_named("crc32c")}, array->index_checked};
  const uint64_t size = index_bytes(array) + (array->index_checked ? sizeof(uint32_t) : 0);
  if (size > (uint64_t)loader->file_bytes)
    return iso_zarr_cut_short(error, loader->path, "index of chunks");
  const extent part = {array->index_first ? 0 : (uint64_t)loader->file_bytes - size, size};
  const iso_status status = read_extent(loader, part, &loader->index.data, error);
  if (status != ISO_OK)
    return status;
  if (iso_zarr_decode(&loader->index, &codecs, index_bytes(array), loader->path, NULL) != ISO_OK)
    return iso_fail(error, ISO_BAD_INPUT, loader->path,
                    "is damaged or cut short: its index of chunks fails its crc32c");
  if (array->index_big_endian)
    iso_swap_bytes(loader->index.data.bytes, 2 * (size_t)array->shard.count, sizeof(uint64_t));
  return ISO_OK;
}

static iso_status open_file(iso_zarr_loader *loader, const iso_zarr_array *array,
                            const int64_t place[ISO_ZARR_AXES], iso_error *error) {
  if (loader->placed && memcmp(loader->place, place, sizeof loader->place) == 0)
    return ISO_OK;
  close_file(loader);
  memcpy(loader->place, place, sizeof loader->place);
  loader->placed = true;
  loader->file = ISO_NO_FILE;
  iso_status status = open_with(loader, array, array->separator == '/' ? '/' : '.', error);
  /* Older writers nested their chunks without saying so. */
  if (status == ISO_OK && loader->file == ISO_NO_FILE && !array->separator)
    status = open_with(loader, array, '/', error);
  if (status == ISO_OK && loader->file != ISO_NO_FILE && array->sharded)
    status = read_index(loader, array, error);
  if (status != ISO_OK)
    close_file(loader);
  return status;
}

iso_status iso_zarr_load(iso_zarr_loader *loader, const iso_zarr_array *array,
                         const int64_t place[ISO_ZARR_AXES], iso_error *error,
                         const void **samples) {
  int64_t file_place[ISO_ZARR_AXES];
  int64_t entry = 0;
  for (int i = 0; i < ISO_ZARR_AXES; ++i) {
    file_place[i] = place[i] / array->shard.size[i];
    entry += place[i] % array->shard.size[i] * array->shard.stride[i];
  }
  *samples = NULL;
  iso_status status = open_file(loader, array, file_place, error);
  if (status != ISO_OK || loader->file == ISO_NO_FILE)
    return status;
  const uint64_t end = (uint64_t)loader->file_bytes;
  const extent part =
      array->sharded ? ((const extent *)loader->index.data.bytes)[entry] : (extent){0, end};
  if (part.offset == UINT64_MAX && part.size == UINT64_MAX)
    return ISO_OK;
  if (part.offset > end || part.size > end - part.offset)
    return iso_zarr_cut_short(error, loader->path, "chunk");
  if (part.size > iso_zarr_packed_bound(chunk_bytes(array)))
    return iso_fail(error, ISO_BAD_INPUT, loader->path,
                    "has %" PRIu64 " bytes for a chunk of only %zu", part.size, chunk_bytes(array));
  status = read_extent(loader, part, &loader->chunk.data, error);
  if (status == ISO_OK)
    status =
        iso_zarr_decode(&loader->chunk, &array->codecs, chunk_bytes(array), loader->path, error);
  if (status != ISO_OK)
    return status;
  iso_zarr_make_native(&array->type, loader->chunk.data.bytes, (size_t)array->chunk.count);
  *samples = loader->chunk.data.bytes;
  return ISO_OK;
}

void iso_zarr_loader_release(iso_zarr_loader *loader) {
  close_file(loader);
  iso_zarr_decoder_release(&loader->index);
  iso_zarr_decoder_release(&loader->chunk);
}
