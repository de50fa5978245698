#include "wire/context.h"

#include <math.h>

enum { LEAST_PART_BYTES = 15 * sizeof(double) };
enum { IMAGE, RECTILINEAR, CURVILINEAR };

void iso_put_part(iso_writer *writer, const iso_part *part) {
  const iso_volume *volume = &part->volume;
  iso_put_number(writer, ISO_CONTROL, part->tag);
  for (int axis = 0; axis < 3; ++axis) {
    iso_put_number(writer, ISO_CONTROL, (uint64_t)volume->samples[axis]);
    iso_put_signed(writer, ISO_CONTROL, volume->first[axis]);
  }
  iso_put(writer, ISO_CONTROL, volume->origin, sizeof volume->origin);
  iso_put(writer, ISO_CONTROL, volume->spacing, sizeof volume->spacing);
  iso_put(writer, ISO_CONTROL, volume->direction, sizeof volume->direction);
  iso_put_number(writer, ISO_CONTROL,
                 volume->curvilinear      ? CURVILINEAR
                 : volume->coordinates[0] ? RECTILINEAR
                                          : IMAGE);
  for (int axis = 0; volume->coordinates[0] && axis < 3; ++axis)
    iso_put(writer, ISO_CONTROL, volume->coordinates[axis],
            (size_t)volume->samples[axis] * sizeof(double));
}

static iso_status get_part(iso_reader *reader, const double shift[3], iso_remote_part *part) {
  iso_volume *grid = &part->grid;
  *grid = iso_volume_of(part, ISO_FLOAT64, 0, 0, 0);
  part->tag = (uint32_t)iso_get_number(reader, ISO_CONTROL, UINT32_MAX);
  size_t coordinates = 0;
  for (int axis = 0; axis < 3; ++axis) {
    grid->samples[axis] = (int64_t)iso_get_number(reader, ISO_CONTROL, ISO_MAX_SAMPLES);
    grid->first[axis] = iso_get_signed(reader, ISO_CONTROL);
    coordinates += (size_t)grid->samples[axis];
  }
  iso_get(reader, ISO_CONTROL, grid->origin, sizeof grid->origin);
  iso_get(reader, ISO_CONTROL, grid->spacing, sizeof grid->spacing);
  iso_get(reader, ISO_CONTROL, grid->direction, sizeof grid->direction);
  const uint64_t kind = iso_get_number(reader, ISO_CONTROL, CURVILINEAR);
  part->is_curvilinear = kind == CURVILINEAR;
  if (kind == RECTILINEAR) {
    if (coordinates * sizeof(double) > reader->left[ISO_CONTROL])
      return ISO_BAD_MESSAGE;
    part->coordinates = iso_alloc(coordinates, sizeof(double));
    if (!part->coordinates)
      return ISO_OUT_OF_MEMORY;
    iso_get(reader, ISO_CONTROL, part->coordinates, coordinates * sizeof(double));
    for (int axis = 0; axis < 3; ++axis)
      grid->coordinates[axis] =
          axis ? grid->coordinates[axis - 1] + grid->samples[axis - 1] : part->coordinates;
  }
  if (reader->failed || iso_volume_check(grid) != ISO_OK)
    return ISO_BAD_MESSAGE;
  /* The field was there only to pass the check. */
  grid->field = (iso_array){.type = ISO_FLOAT64};
  part->surface = iso_surface_of(grid, 0, shift);
  return ISO_OK;
}

void iso_context_release(iso_context *context) {
  for (; context->part_count > 0; --context->part_count)
    iso_free(context->parts[context->part_count - 1].coordinates);
  iso_free(context->parts);
  context->parts = NULL;
}

iso_status iso_get_parts(iso_reader *reader, const double shift[3], iso_context *context) {
  iso_context_release(context);
  const size_t count =
      iso_get_number(reader, ISO_CONTROL, reader->left[ISO_CONTROL] / LEAST_PART_BYTES);
  context->parts = iso_alloc_zeroed(count, sizeof *context->parts);
  iso_status status = context->parts ? ISO_OK : ISO_OUT_OF_MEMORY;
  while (status == ISO_OK && context->part_count < count)
    status = get_part(reader, shift, &context->parts[context->part_count++]);
  return status;
}

void iso_put_clip_planes(iso_writer *writer, const iso_planes *planes) {
  iso_put_number(writer, ISO_CONTROL, (uint64_t)planes->count);
  iso_put(writer, ISO_CONTROL, planes->equations,
          (size_t)planes->count * sizeof *planes->equations);
}

void iso_get_clip_planes(iso_reader *reader, iso_planes *planes) {
  planes->count = (int)iso_get_number(reader, ISO_CONTROL, ISO_MAX_PLANES);
  iso_get(reader, ISO_CONTROL, planes->equations,
          (size_t)planes->count * sizeof *planes->equations);
  for (int i = 0; i < 4 * planes->count; ++i)
    reader->failed |= !(fabs(planes->equations[i / 4][i % 4]) <= (i % 4 < 3 ? 1 : INFINITY));
}
