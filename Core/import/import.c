#include "import/stream.h"
#include "import/text.h"
#include "platform/file.h"
#include "volume/array.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

struct iso_import {
  iso_description description;
  iso_import_info info;
  iso_sample_stream *streams; /* one, or one for each component */
  int32_t stream_count;
  const void *planes[ISO_STORE_MAX_COMPONENTS];
  void *buffers[2]; /* as read, and scaled */
  size_t capacity;  /* in values */
};

void iso_import_close(iso_import *import) {
  if (!import)
    return;
  for (int32_t i = 0; import->streams && i < import->stream_count; ++i)
    iso_stream_close(&import->streams[i]);
  for (size_t i = 0; i < import->description.files.count; ++i)
    iso_free(import->description.files.items[i]);
  iso_free(import->description.files.items);
  iso_free(import->streams);
  iso_free(import->buffers[0]);
  iso_free(import->buffers[1]);
  iso_free(import);
}

static double step_bytes(const iso_import_info *info) {
  return (double)info->grid.samples[0] * (double)info->grid.samples[1] *
         (double)info->grid.samples[2] * info->array.components *
         (double)iso_type_size(info->array.type);
}

static iso_status describe_raw(iso_description *description, const iso_raw_format *raw) {
  iso_import_info *info = &description->info;
  memcpy(info->grid.samples, raw->samples, sizeof raw->samples);
  info->array = (iso_store_array){"ImageFile", raw->type, .components = raw->components};
  description->big_endian = raw->big_endian;
  description->skipped_bytes = raw->header_bytes;
  const double bytes = step_bytes(info);
  if (ISO_MIN(raw->samples[0], ISO_MIN(raw->samples[1], raw->samples[2])) < 1 || !(bytes >= 1) ||
      raw->header_bytes < 0 || raw->header_bytes > (int64_t)1 << 53 || raw->steps < 0)
    return ISO_REFUSE(description, "is given a size that is not positive, or no type");
  iso_file_info about;
  const double held = iso_path_info(description->path, &about) && about.kind == ISO_REGULAR_FILE
                          ? (double)(about.bytes - raw->header_bytes)
                          : 0;
  info->step_count = raw->steps > 0 ? raw->steps : (int64_t)fmax(1, floor(held / bytes));
  /* Nothing else would show a wrong size or type. */
  if (raw->steps == 0 && held > bytes && fmod(held, bytes) != 0)
    return ISO_REFUSE(description,
                      "has %.0f bytes of samples, which is no multiple of the %.0f of a step", held,
                      bytes);
  return iso_add_file(description, description->path);
}

static iso_status describe(iso_description *description) {
  const char *path = description->path;
  const char *ending = strrchr(path, '.');
  iso_file_info about;
  if (!iso_path_info(path, &about))
    return iso_fail_to(description->error, "opened", path);
  if (about.kind != ISO_REGULAR_FILE)
    return ISO_REFUSE(description, "is not a regular file");
  if (ending && iso_is_one_of(ending, ".mhd|.mha"))
    return iso_describe_metaimage(description);
  if (ending && iso_is_one_of(ending, ".nrrd|.nhdr"))
    return iso_describe_nrrd(description);
  if (ending && iso_is_one_of(ending, ".nii|.hdr|.gz"))
    return iso_describe_nifti(description);
  return ISO_REFUSE(description, "is not named as a MetaImage, NRRD or NIfTI file is");
}

static iso_status check_sizes(const iso_description *description) {
  const iso_import_info *info = &description->info;
  const int64_t *samples = info->grid.samples;
  const double bytes = step_bytes(info) * (double)info->step_count;
  if (ISO_MAX(samples[0], ISO_MAX(samples[1], samples[2])) > ISO_MAX_SAMPLES || bytes > 0x1p53 ||
      info->array.components > ISO_STORE_MAX_COMPONENTS || info->step_count > ISO_STORE_MAX_STEPS)
    return ISO_REFUSE(description, "claims more than a store holds: 2^23 samples along an axis, "
                                   "1024 components, 2^20 steps or 2^53 bytes");
  const int64_t files = (int64_t)description->files.count;
  if (files == 0 ||
      (int64_t)bytes % (files * (int64_t)iso_type_size(info->array.type) * samples[0]) != 0)
    return ISO_REFUSE(description, "names %" PRId64 " data files, which cannot hold equal shares",
                      files);
  if (description->skipped_bytes == ISO_AT_FILES_END && description->encoding != ISO_PLAIN)
    return ISO_REFUSE(description,
                      "puts its samples at the file's end, which only raw ones can be");
  if (!isfinite(description->slope) || !isfinite(description->intercept))
    return ISO_REFUSE(description, "scales its samples by what is not a finite number");
  iso_status status = ISO_OK;
  for (int64_t i = 0; status == ISO_OK && i < files; ++i)
    status = iso_check_data_file(description, description->files.items[i], (int64_t)bytes / files);
  return status;
}

static iso_status prepare(iso_import *import) {
  const iso_description *description = &import->description;
  iso_import_info *info = &import->info;
  *info = description->info;
  info->files = (const char *const *)description->files.items;
  info->file_count = description->files.count;
  if (!(info->time_step > 0 && isfinite(info->time_step + info->first_time))) {
    info->first_time = 0;
    info->time_step = 1;
  }
  import->stream_count = description->planar ? info->array.components : 1;
  import->streams = iso_alloc_zeroed((size_t)import->stream_count, sizeof *import->streams);
  const int64_t bytes = (int64_t)step_bytes(info) * info->step_count /
                        (int64_t)ISO_MAX(info->file_count, 1) / import->stream_count;
  for (int32_t i = 0; import->streams && i < import->stream_count; ++i) {
    import->streams[i].description = description;
    import->streams[i].bytes_in_file = bytes;
    import->streams[i].passed_over = i * bytes;
  }
  info->scaled = description->slope != 1 || description->intercept != 0;
  if (info->scaled)
    info->array.type = iso_type_size(info->array.type) <= 2 || info->array.type == ISO_FLOAT32
                           ? ISO_FLOAT32
                           : ISO_FLOAT64;
  return import->streams ? ISO_OK : ISO_OUT_OF_MEMORY;
}

iso_status iso_import_open(const char *path, const iso_raw_format *raw, iso_error *error,
                           iso_import **import) {
  if (!path || !import)
    return ISO_BAD_ARGUMENT;
  iso_import *made = iso_alloc_zeroed(1, sizeof *made + strlen(path) + 1);
  if (!made)
    return iso_fail_plainly(error, ISO_OUT_OF_MEMORY, path);
  made->description = (iso_description){memcpy(made + 1, path, strlen(path) + 1),
                                        error,
                                        {iso_volume_of(NULL, ISO_UINT8, 1, 1, 1),
                                         {.type = ISO_TYPE_COUNT, .components = 1},
                                         .step_count = 1},
                                        .slope = 1};
  iso_status status = raw ? describe_raw(&made->description, raw) : describe(&made->description);
  if (status == ISO_OK)
    status = check_sizes(&made->description);
  if (status == ISO_OK)
    status = prepare(made);
  if (status == ISO_OK)
    *import = made;
  else
    iso_import_close(made);
  return status == ISO_OUT_OF_MEMORY ? iso_fail_plainly(error, status, path) : status;
}

const iso_import_info *iso_import_get_info(const iso_import *import) {
  return &import->info;
}

iso_status iso_import_widen(iso_import *import, iso_type type) {
  if (!iso_type_is_real(type) || import->capacity > 0)
    return ISO_BAD_ARGUMENT;
  import->info.array.type = type;
  import->info.scaled = true;
  return ISO_OK;
}

bool iso_import_has_surplus(iso_import *import) {
  /* An editor may have added the end of a line. */
  char rest[3];
  FILE *file = import->streams[import->stream_count - 1].file;
  return file && import->description.encoding == ISO_PLAIN &&
         fread(rest, 1, sizeof rest, file) == sizeof rest;
}

static void swap_bytes(void *values, size_t count, size_t width) {
  for (size_t i = 0; width == 2 && i < count; ++i)
    ((uint16_t *)values)[i] = __builtin_bswap16(((uint16_t *)values)[i]);
  for (size_t i = 0; width == 4 && i < count; ++i)
    ((uint32_t *)values)[i] = __builtin_bswap32(((uint32_t *)values)[i]);
  for (size_t i = 0; width == 8 && i < count; ++i)
    ((uint64_t *)values)[i] = __builtin_bswap64(((uint64_t *)values)[i]);
}

static void scale(const iso_import *import, size_t count) {
  const iso_description *by = &import->description;
  const bool narrow = import->info.array.type == ISO_FLOAT32;
  switch (by->info.array.type) {
#define SCALE(name, T)                                                                             \
  case name:                                                                                       \
    for (size_t i = 0; i < count; ++i) {                                                           \
      const double value = (double)((const T *)import->buffers[0])[i] * by->slope + by->intercept; \
      if (narrow)                                                                                  \
        ((float *)import->buffers[1])[i] = (float)value;                                           \
      else                                                                                         \
        ((double *)import->buffers[1])[i] = value;                                                 \
    }                                                                                              \
    break;
    ISO_EACH_TYPE(SCALE)
  default:
    break;
  }
}

static bool make_room(iso_import *import, size_t count) {
  if (count <= import->capacity)
    return true;
  const bool scaled = import->info.scaled;
  iso_free(import->buffers[0]);
  iso_free(import->buffers[1]);
  import->buffers[0] = iso_alloc(count, iso_type_size(import->description.info.array.type));
  import->buffers[1] = scaled ? iso_alloc(count, iso_type_size(import->info.array.type)) : NULL;
  import->capacity = import->buffers[0] && (import->buffers[1] || !scaled) ? count : 0;
  return import->capacity > 0;
}

iso_status iso_import_read(iso_import *import, int64_t slices, iso_array *samples) {
  const iso_description *description = &import->description;
  const iso_import_info *info = &import->info;
  if (!samples || slices < 1 || slices > info->grid.samples[2])
    return ISO_BAD_ARGUMENT;
  const size_t count =
      (size_t)(info->grid.samples[0] * info->grid.samples[1] * slices * info->array.components);
  const size_t share = count / (size_t)import->stream_count;
  const size_t width = iso_type_size(description->info.array.type);
  iso_status status = make_room(import, count) ? ISO_OK : ISO_OUT_OF_MEMORY;
  for (size_t i = 0; status == ISO_OK && i < (size_t)import->stream_count; ++i)
    status = iso_stream_read(&import->streams[i], (char *)import->buffers[0] + i * share * width,
                             share * width);
  if (status == ISO_OUT_OF_MEMORY || status == ISO_BAD_ARGUMENT)
    (void)iso_fail_plainly(description->error, status, description->path);
  if (status != ISO_OK)
    return status;
  if (description->big_endian && description->encoding != ISO_TEXT)
    swap_bytes(import->buffers[0], count, width);
  if (info->scaled)
    scale(import, count);
  const char *values = import->buffers[info->scaled];
  for (size_t i = 0; i < (size_t)import->stream_count; ++i)
    import->planes[i] = values + i * share * iso_type_size(info->array.type);
  *samples = (iso_array){info->array.type, info->array.components,
                         .data = description->planar ? NULL : values,
                         .planes = description->planar ? import->planes : NULL};
  return ISO_OK;
}
