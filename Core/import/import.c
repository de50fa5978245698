#include "import/stream_reader.h"
#include "import/text.h"
#include "import/zarr/zarr.h"
#include "platform/file.h"
#include "volume/array.h"

#include <math.h>
#include <string.h>

struct iso_import {
  iso_description description;
  iso_import_info info;
  int64_t next_slice; /* over all steps */
  void *buffers[2];   /* as read, and scaled */
  size_t capacity;    /* in values */
};

void iso_import_close(iso_import *import) {
  if (!import)
    return;
  if (import->description.reader)
    import->description.reader->close(import->description.reader);
  for (size_t i = 0; i < import->description.files.count; ++i)
    iso_free(import->description.files.items[i]);
  iso_free(import->description.files.items);
  iso_free(import->buffers[0]);
  iso_free(import->buffers[1]);
  iso_free(import);
}

static iso_status describe_raw(iso_description *description, const iso_raw_format *raw) {
  iso_import_info *info = &description->info;
  memcpy(info->grid.samples, raw->samples, sizeof raw->samples);
  info->array = (iso_store_array){"ImageFile", raw->type, .components = raw->components};
  description->big_endian = raw->big_endian;
  description->skipped_bytes = raw->header_bytes;
  const double bytes = iso_step_bytes(info);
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

static bool has_ending(const char *path, const char *endings) {
  for (const char *point = path; (point = strchr(point, '.')); ++point)
    if (iso_is_one_of(point, endings))
      return true;
  return false;
}

typedef struct format {
  const char *endings;
  iso_status (*describe)(iso_description *description);
  bool (*owns_path)(const char *path); /* in place of endings, for a format of folders */
} format;

static const format FORMATS[] = {
    {.describe = iso_describe_zarr, .owns_path = iso_is_zarr},
    {".mhd|.mha", .describe = iso_describe_metaimage},
    {".nrrd|.nhdr", .describe = iso_describe_nrrd},
    {".tif|.tiff", .describe = iso_describe_tiff},
    {".nii|.nii.gz|.hdr|.hdr.gz", .describe = iso_describe_nifti},
};

static const format *format_of(const char *path) {
  for (const format *next = FORMATS; next < FORMATS + sizeof FORMATS / sizeof *FORMATS; ++next)
    if (next->endings ? has_ending(path, next->endings) : next->owns_path(path))
      return next;
  return NULL;
}

bool iso_import_recognizes(const char *path) {
  return path && format_of(path);
}

static iso_status describe(iso_description *description) {
  const char *path = description->path;
  const format *known = format_of(path);
  iso_file_info about;
  if (!iso_path_info(path, &about))
    return iso_fail_to(description->error, "opened", path);
  if (about.kind != ISO_REGULAR_FILE && !(known && known->owns_path))
    return ISO_REFUSE(description, "is neither a regular file nor a Zarr folder");
  if (known)
    return known->describe(description);
  return has_ending(path, ".gz")
             ? iso_describe_nifti(description)
             : ISO_REFUSE(description,
                          "is not named as a MetaImage, NRRD, NIfTI, TIFF or Zarr file is");
}

static iso_status check_limits(const iso_description *description) {
  const iso_import_info *info = &description->info;
  const int64_t *samples = info->grid.samples;
  if (ISO_MAX(samples[0], ISO_MAX(samples[1], samples[2])) > ISO_MAX_SAMPLES ||
      iso_step_bytes(info) * (double)info->step_count > 0x1p53 ||
      info->array.components > ISO_STORE_MAX_COMPONENTS || info->step_count > ISO_STORE_MAX_STEPS)
    return ISO_REFUSE(description, "claims more than a store holds: 2^23 samples along an axis, "
                                   "1024 components, 2^20 steps or 2^53 bytes");
  if (!isfinite(description->slope) || !isfinite(description->intercept))
    return ISO_REFUSE(description, "scales its samples by what is not a finite number");
  return ISO_OK;
}

static void fill_info(iso_import *import) {
  const iso_description *description = &import->description;
  iso_import_info *info = &import->info;
  *info = description->info;
  info->files = (const char *const *)description->files.items;
  info->file_count = description->files.count;
  if (!(info->time_step > 0 && isfinite(info->time_step + info->first_time))) {
    info->first_time = 0;
    info->time_step = 1;
  }
  info->scaled = description->slope != 1 || description->intercept != 0;
  if (info->scaled)
    info->array.type = iso_type_size(info->array.type) <= 2 || info->array.type == ISO_FLOAT32
                           ? ISO_FLOAT32
                           : ISO_FLOAT64;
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
    status = check_limits(&made->description);
  if (status == ISO_OK && !made->description.reader)
    status = iso_open_stream_reader(&made->description);
  if (status == ISO_OK) {
    fill_info(made);
    *import = made;
  } else {
    iso_import_close(made);
  }
  return status == ISO_OUT_OF_MEMORY ? iso_fail_plainly(error, status, path) : status;
}

const iso_import_info *iso_import_get_info(const iso_import *import) {
  return &import->info;
}

void iso_import_stack_planes(iso_import *import) {
  iso_sample_reader *reader = import->description.reader;
  if (import->info.grid.samples[2] > 1 || !reader->stack_planes)
    return;
  reader->stack_planes(reader);
  fill_info(import);
}

iso_status iso_import_widen(iso_import *import, iso_type type) {
  if (!iso_type_is_real(type) || import->capacity > 0)
    return ISO_BAD_ARGUMENT;
  import->info.array.type = type;
  import->info.scaled = true;
  return ISO_OK;
}

iso_status iso_import_set_space(iso_import *import, iso_space space) {
  iso_import_info *info = &import->info;
  if (space < ISO_SPACE_RAS || space > ISO_SPACE_LPS)
    return ISO_BAD_ARGUMENT;
  if (info->space == ISO_SPACE_UNKNOWN)
    return ISO_REFUSE(&import->description, "does not say whether its space is RAS or LPS");
  const bool flips[2] = {(info->space == ISO_SPACE_RAS) != (space == ISO_SPACE_RAS),
                         (info->space == ISO_SPACE_LPS) != (space == ISO_SPACE_LPS)};
  /* Subtracting from 0 makes no -0. */
  for (size_t row = 0; row < 2; ++row) {
    if (!flips[row])
      continue;
    info->grid.origin[row] = 0 - info->grid.origin[row];
    for (size_t axis = 0; axis < 3; ++axis)
      info->grid.direction[3 * row + axis] = 0 - info->grid.direction[3 * row + axis];
  }
  info->space = space;
  return ISO_OK;
}

bool iso_import_has_surplus(iso_import *import) {
  iso_sample_reader *reader = import->description.reader;
  return reader->has_surplus && reader->has_surplus(reader);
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

iso_status iso_import_seek(iso_import *import, int64_t step, int64_t slice) {
  const int64_t depth = import->info.grid.samples[2];
  if (step < 0 || step >= import->info.step_count || slice < 0 || slice >= depth)
    return ISO_BAD_ARGUMENT;
  import->next_slice = step * depth + slice;
  return ISO_OK;
}

static iso_status read_unscaled(iso_import *import, int64_t slices) {
  const iso_description *description = &import->description;
  const int64_t depth = import->info.grid.samples[2];
  const int64_t slice_bytes = (int64_t)iso_step_bytes(&description->info) / depth;
  if (import->next_slice + slices > depth * import->info.step_count)
    return ISO_BAD_ARGUMENT;
  iso_status status = ISO_OK;
  for (int64_t done = 0; status == ISO_OK && done < slices;) {
    const int64_t next = import->next_slice + done;
    const iso_slab slab = {next % depth, ISO_MIN(slices - done, depth - next % depth)};
    status = description->reader->read(description->reader, next / depth, slab,
                                       (char *)import->buffers[0] + done * slice_bytes);
    done += slab.count;
  }
  return status;
}

iso_status iso_import_read(iso_import *import, int64_t slices, iso_array *samples) {
  const iso_import_info *info = &import->info;
  if (!samples || slices < 1 || slices > info->grid.samples[2])
    return ISO_BAD_ARGUMENT;
  const size_t count =
      (size_t)(info->grid.samples[0] * info->grid.samples[1] * slices * info->array.components);
  const iso_status status =
      make_room(import, count) ? read_unscaled(import, slices) : ISO_OUT_OF_MEMORY;
  if (status == ISO_OUT_OF_MEMORY || status == ISO_BAD_ARGUMENT)
    (void)iso_fail_plainly(import->description.error, status, import->description.path);
  if (status != ISO_OK)
    return status;
  import->next_slice += slices;
  if (info->scaled)
    scale(import, count);
  *samples =
      (iso_array){info->array.type, info->array.components, .data = import->buffers[info->scaled]};
  return ISO_OK;
}
