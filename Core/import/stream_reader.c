#include "import/stream_reader.h"

#include "import/stream.h"
#include "import/strided.h"

#include <inttypes.h>

typedef struct stream_reader {
  iso_sample_reader interface;
  const iso_description *description;
  ISO_LIST(uint8_t) plane; /* one component of a slab */
  /* Compressed components that lie apart have a stream each, so that none has to go back. */
  int32_t stream_count;
  iso_sample_stream streams[];
} stream_reader;

static iso_status read_planes(stream_reader *self, int64_t step, iso_slab slices, uint8_t *values) {
  const iso_import_info *info = &self->description->info;
  const int64_t *samples = info->grid.samples;
  const int32_t components = info->array.components;
  const size_t width = iso_type_size(info->array.type);
  const int64_t slice_bytes = samples[0] * samples[1] * (int64_t)width;
  const size_t size = (size_t)(slices.count * slice_bytes);
  iso_status status = ISO_RESERVE(self->plane, size) ? ISO_OK : ISO_OUT_OF_MEMORY;
  for (int32_t c = 0; status == ISO_OK && c < components; ++c) {
    const int64_t volume = self->description->component_axis == ISO_AFTER_Z
                               ? step * components + c
                               : c * info->step_count + step;
    status = iso_stream_read(&self->streams[c % self->stream_count],
                             (volume * samples[2] + slices.first) * slice_bytes, size,
                             self->plane.items);
    if (status == ISO_OK)
      iso_copy_strided(
          self->plane.items, values + (size_t)c * width, width,
          (iso_strided_run){size / width, (ptrdiff_t)width, components * (ptrdiff_t)width});
  }
  return status;
}

static iso_status read_slices(iso_sample_reader *reader, int64_t step, iso_slab slices,
                              void *values) {
  stream_reader *self = (stream_reader *)reader;
  const iso_description *description = self->description;
  const int64_t depth = description->info.grid.samples[2];
  const int64_t slice_bytes = (int64_t)iso_step_bytes(&description->info) / depth;
  const size_t size = (size_t)(slices.count * slice_bytes);
  const iso_status status =
      description->component_axis == ISO_BEFORE_X
          ? iso_stream_read(self->streams, (step * depth + slices.first) * slice_bytes, size,
                            values)
          : read_planes(self, step, slices, values);
  const size_t width = iso_type_size(description->info.array.type);
  if (status == ISO_OK && description->big_endian && description->encoding != ISO_TEXT)
    iso_swap_bytes(values, size / width, width);
  return status;
}

static bool has_surplus(iso_sample_reader *reader) {
  stream_reader *self = (stream_reader *)reader;
  iso_sample_stream *stream = self->streams;
  /* An editor may have added the end of a line. */
  char rest[3];
  return stream->file && self->description->encoding == ISO_PLAIN &&
         stream->position == stream->bytes_in_file &&
         fread(rest, 1, sizeof rest, stream->file) == sizeof rest;
}

static void close_reader(iso_sample_reader *reader) {
  stream_reader *self = (stream_reader *)reader;
  for (int32_t i = 0; i < self->stream_count; ++i)
    iso_stream_close(&self->streams[i]);
  iso_free(self->plane.items);
  iso_free(self);
}

static iso_status check_files(const iso_description *description, int64_t bytes) {
  const iso_import_info *info = &description->info;
  const int64_t files = (int64_t)description->files.count;
  if (files == 0 ||
      bytes % (files * (int64_t)iso_type_size(info->array.type) * info->grid.samples[0]) != 0)
    return ISO_REFUSE(description, "names %" PRId64 " data files, which cannot hold equal shares",
                      files);
  if (description->skipped_decoded == ISO_AT_FILES_END && description->encoding == ISO_TEXT)
    return ISO_REFUSE(description,
                      "puts its samples at the file's end, where text cannot be found");
  iso_status status = ISO_OK;
  for (int64_t i = 0; status == ISO_OK && i < files; ++i)
    status = iso_check_data_file(description, description->files.items[i], bytes / files);
  return status;
}

iso_status iso_open_stream_reader(iso_description *description) {
  const iso_import_info *info = &description->info;
  const int64_t bytes = (int64_t)iso_step_bytes(info) * info->step_count;
  const iso_status status = check_files(description, bytes);
  if (status != ISO_OK)
    return status;
  const int32_t count =
      description->component_axis != ISO_BEFORE_X && description->encoding != ISO_PLAIN
          ? info->array.components
          : 1;
  stream_reader *self = iso_alloc_zeroed(1, sizeof *self + (size_t)count * sizeof *self->streams);
  if (!self)
    return ISO_OUT_OF_MEMORY;
  self->interface = (iso_sample_reader){read_slices, close_reader, .has_surplus = has_surplus};
  self->description = description;
  self->stream_count = count;
  for (int32_t i = 0; i < count; ++i) {
    self->streams[i].description = description;
    self->streams[i].bytes_in_file = bytes / (int64_t)description->files.count;
  }
  description->reader = &self->interface;
  return ISO_OK;
}
