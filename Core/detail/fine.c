#include "detail/fine.h"

#include "runtime/memory.h"
#include "volume/field.h"

#include <stdlib.h>

/* The sites from one to another, both included. */
typedef struct site_box {
  iso_site from;
  iso_site to;
} site_box;

static int side_of(site_box box, int axis) {
  return box.to.at[axis] - box.from.at[axis] + 1;
}

/* One page holds them all. */
static void copy_page(const iso_fine *fine, iso_node brick, site_box box, double *row) {
  const iso_volume *volume = fine->volume;
  const iso_tile_address tile = iso_source_of(&volume->field)->locate_tile(volume, brick);
  const int64_t steps[3] = {1, tile.row_step, tile.plane_step};
  const int64_t width = (int64_t)iso_type_size(volume->field.type);
  int64_t first = tile.first;
  for (int axis = 0; axis < 3; ++axis)
    first += (box.from.at[axis] + 1 - (int64_t)brick.at[axis] * ISO_BRICK_CELLS) * steps[axis];
  for (int z = 0; z < side_of(box, 2); ++z)
    for (int y = 0; y < side_of(box, 1); ++y, row += side_of(box, 0)) {
      const char *from = (const char *)tile.samples + (first + y * steps[1] + z * steps[2]) * width;
      iso_field_convert(volume, (iso_strided){from, 1}, side_of(box, 0), fine->isovalue, row);
    }
}

static void compute_rows(const iso_fine *fine, site_box box, double *row) {
  const iso_volume *volume = fine->volume;
  const int count = side_of(box, 0);
  for (int32_t z = box.from.at[2]; z <= box.to.at[2]; ++z)
    for (int32_t y = box.from.at[1]; y <= box.to.at[1]; ++y, row += count) {
      int64_t ids[ISO_WINDOW_SIDE];
      for (int x = 0; x < count; ++x)
        ids[x] = iso_sample_id(volume, iso_sample_along(fine, 0, box.from.at[0] + x),
                               iso_sample_along(fine, 1, y), iso_sample_along(fine, 2, z));
      if (fine->level > 0 || volume->missing_samples.bytes)
        iso_field_pick(volume, ids, count, fine->isovalue, row);
      else
        iso_field_read(volume, (const int64_t[3]){box.from.at[0], y, z}, count, fine->isovalue,
                       row);
    }
}

static bool has_plain_pages(const iso_volume *volume) {
  return iso_field_has_tiles(volume) && !volume->missing_samples.bytes;
}

static void open_window(iso_fine *fine, iso_node brick, double *window) {
  const int32_t halo = fine->level > 0 ? 1 : 1 << brick.level;
  site_box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.from.at[axis] = ISO_MAX(iso_site_along(fine, iso_node_first(brick, axis)) - halo, 0);
    box.to.at[axis] = ISO_MIN(iso_site_along(fine, iso_node_last(fine->volume, brick, axis)) + halo,
                              fine->last[axis]);
  }
  if (fine->level > 0 && has_plain_pages(fine->volume))
    copy_page(fine, iso_brick_to_read(brick), box, window);
  else
    compute_rows(fine, box, window);
  fine->type = ISO_FLOAT64;
  fine->direct = fine->window = window;
  fine->isovalue = 0;
  fine->strides[1] = side_of(box, 0);
  fine->strides[2] = fine->strides[1] * side_of(box, 1);
  fine->origin = -iso_site_id(fine, box.from);
}

iso_fine iso_fine_of(const iso_surface *surface, iso_node brick, double window[ISO_WINDOW_SIZE]) {
  const iso_volume *volume = surface->volume;
  const iso_type type = volume->field.type;
  iso_fine fine = {volume,
                   iso_fine_level(volume, brick.level),
                   .type = ISO_INDIRECT,
                   .direct = iso_field_direct(volume),
                   .isovalue = surface->isovalue,
                   .strides = {1, volume->samples[0], volume->samples[0] * volume->samples[1]},
                   .missing = iso_match_in_type(volume->missing_value, type)};
  for (int axis = 0; axis < 3; ++axis)
    fine.last[axis] = iso_site_along(&fine, volume->samples[axis] - 1);
  /* The kernel loads a plain tile that is all there is to read. */
  const bool windowed =
      fine.level > 0 ? fine.level < brick.level || !surface->tiled || !has_plain_pages(volume)
                     : iso_field_is_computed(volume) && brick.level <= ISO_WINDOW_LEVEL;
#define OR_IS(name) || type == (name)
  if (windowed)
    open_window(&fine, brick, window);
  else if (fine.direct && !fine.missing.any && !volume->missing_samples.bytes &&
           (false ISO_EACH_DIRECT_TYPE(OR_IS)))
    fine.type = type;
  else if (fine.level == 0 && !iso_field_is_computed(volume))
    fine.component = iso_array_component(&volume->field, ISO_MAX(volume->component, 0));
  return fine;
}

double iso_fine_indirect(const iso_fine *fine, int64_t id) {
  const iso_volume *volume = fine->volume;
  double value = 0;
  switch (fine->component.first ? volume->field.type : ISO_INDIRECT) {
#define READ(name, T)                                                                              \
  case name:                                                                                       \
    value = ((const T *)fine->component.first)[id * fine->component.stride];                       \
    break;
    ISO_EACH_SHORT_INTEGER(READ)
    ISO_EACH_REAL(READ)
  default:
    iso_field_pick(volume, &id, 1, fine->isovalue, &value);
    return value;
  }
  const iso_flags flags = volume->missing_samples;
  const bool missing = !isfinite(value) ||
                       (fine->missing.any && iso_matches(&fine->missing, value)) ||
                       (flags.bytes && (flags.bytes[id] & flags.mask));
  return missing ? NAN : value - fine->isovalue;
}

iso_site iso_first_on_side(const iso_fine *fine, iso_site from, iso_site to, bool inside) {
  int32_t lengths[3];
  int32_t lags[3] = {0, 0, 0};
  int32_t steps = 0;
  for (int axis = 0; axis < 3; ++axis)
    steps += lengths[axis] = abs(to.at[axis] - from.at[axis]);
  for (int32_t step = 1; step < steps; ++step) {
    for (int axis = 0; axis < 3; ++axis)
      lags[axis] += lengths[axis];
    int along = lags[1] > lags[0];
    along = lags[2] > lags[along] ? 2 : along;
    lags[along] -= steps;
    from.at[along] += to.at[along] > from.at[along] ? 1 : -1;
    if (iso_is_on_side(iso_fine_value(fine, iso_site_id(fine, from)), inside))
      return from;
  }
  return to;
}

iso_site iso_walk_on_side(const iso_fine *fine, iso_site from, iso_site to, bool inside) {
  int64_t id = iso_site_id(fine, from);
  for (int axis = 0, blocked = 0; blocked < 3; axis = axis == 2 ? 0 : axis + 1) {
    const int32_t step = (to.at[axis] > from.at[axis]) - (to.at[axis] < from.at[axis]);
    ++blocked;
    if (step && iso_is_on_side(iso_fine_value(fine, id + step * fine->strides[axis]), inside)) {
      id += step * fine->strides[axis];
      from.at[axis] += step;
      blocked = 0;
    }
  }
  return from;
}
