/* What the page is told of the series and of its values. */
#include "serve/json.h"

#include "isosight/histogram.h"
#include "runtime/memory.h"
#include "volume/frame.h"

#include <cJSON.h>
#include <math.h>
#include <string.h>

/* The bytes of the well-formed UTF-8 character that the text begins with, or 0. */
static size_t character_size(const unsigned char *text) {
  static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
  if (*text < 0x80)
    return 1;
  const size_t size = *text < 0xc0 ? 0 : *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : *text < 0xf8 ? 4 : 0;
  uint32_t code = *text & (0x7fU >> size);
  for (size_t i = 1; i < size; ++i) {
    if ((text[i] & 0xc0) != 0x80)
      return 0;
    code = code << 6 | (text[i] & 0x3fU);
  }
  return code < LEAST[size] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : size;
}

static cJSON *string_of(const char *name) {
  static const char REPLACEMENT[] = "\xef\xbf\xbd";
  char *valid = iso_alloc(strlen(name) + 1, sizeof REPLACEMENT);
  if (!valid)
    return NULL;
  char *to = valid;
  for (size_t size = 0; *name; name += ISO_MAX(size, 1)) {
    size = character_size((const unsigned char *)name);
    to = size ? mempcpy(to, name, size) : stpcpy(to, REPLACEMENT);
  }
  *to = 0;
  cJSON *string = cJSON_CreateString(valid);
  iso_free(valid);
  return string;
}

/* Takes the item over. A NULL name appends it to an array. */
static bool add(cJSON *parent, const char *name, cJSON *item) {
  if (name ? cJSON_AddItemToObject(parent, name, item) : cJSON_AddItemToArray(parent, item))
    return true;
  cJSON_Delete(item);
  return false;
}

static iso_status finish(cJSON *object, bool complete, iso_coding coding, iso_content *json) {
  char *text = complete ? cJSON_PrintUnformatted(object) : NULL;
  cJSON_Delete(object);
  const iso_status status =
      text ? iso_encode_content(text, strlen(text), coding, json) : ISO_OUT_OF_MEMORY;
  cJSON_free(text);
  return status;
}

static double least_cell_edge(const iso_volume *grid) {
  const iso_frame frame = iso_frame_of(grid, (const double[3]){0, 0, 0});
  double least = INFINITY;
  for (int axis = 0; axis < 3; ++axis)
    for (int64_t i = 1; i < (frame.rectilinear ? grid->samples[axis] : 2); ++i)
      least = fmin(least, iso_axis_length(&frame, axis) *
                              fabs(iso_grid_position(&frame, grid, axis, i) -
                                   iso_grid_position(&frame, grid, axis, i - 1)));
  return least;
}

static bool add_arrays(cJSON *object, const iso_store_layout *layout) {
  cJSON *arrays = cJSON_AddArrayToObject(object, "arrays");
  bool complete = arrays != NULL;
  for (int32_t i = 0; complete && i < iso_shown_array_count(layout); ++i) {
    cJSON *array = cJSON_CreateObject();
    complete = add(arrays, NULL, array) && add(array, "name", string_of(layout->arrays[i].name)) &&
               cJSON_AddNumberToObject(array, "components", layout->arrays[i].components);
  }
  return complete;
}

iso_status iso_describe_series(const iso_series *series, const iso_opening *opening,
                               iso_coding coding, iso_content *json) {
  const iso_volume *grid = &series->layout.grid;
  const int samples[3] = {(int)grid->samples[0], (int)grid->samples[1], (int)grid->samples[2]};
  double bounds[6];
  iso_volume_bounds(grid, bounds);
  cJSON *object = cJSON_CreateObject();
  const bool complete =
      add(object, "name", string_of(opening->name)) &&
      add(object, "samples", cJSON_CreateIntArray(samples, 3)) &&
      add(object, "bounds", cJSON_CreateDoubleArray(bounds, 6)) &&
      cJSON_AddNumberToObject(object, "cell", least_cell_edge(grid)) &&
      add(object, "times", cJSON_CreateDoubleArray(series->times, (int)series->step_count)) &&
      add_arrays(object, &series->layout) &&
      cJSON_AddNumberToObject(object, "array", opening->field.array) &&
      cJSON_AddNumberToObject(object, "component", opening->field.component) &&
      add(object, "value",
          opening->isovalue ? cJSON_CreateNumber(*opening->isovalue) : cJSON_CreateNull()) &&
      cJSON_AddNumberToObject(object, "mostPixels", ISO_MOST_SERVED_PIXELS);
  return finish(object, complete, coding, json);
}

iso_status iso_describe_values(const iso_part *part, iso_coding coding, iso_content *json) {
  double range[2];
  iso_histogram histogram;
  iso_suggestion suggestion;
  iso_status status = iso_estimate_histogram(
      &part->volume, iso_index_range(part->index, range) ? range : NULL, &histogram);
  if (status == ISO_OK)
    status = iso_suggest_isovalue(&part->volume, &suggestion);
  if (status != ISO_OK)
    return status;
  const bool integral = iso_volume_is_integral(&part->volume);
  /* For a few labels that the samples have missed. A surface at a label's own value is flat. */
  const double middle = histogram.range[0] / 2 + histogram.range[1] / 2;
  const double fallback = integral ? ceil(middle) - 0.5 : middle;
  cJSON *object = cJSON_CreateObject();
  const bool complete =
      add(object, "range", cJSON_CreateDoubleArray(histogram.range, 2)) &&
      add(object, "counts", cJSON_CreateIntArray(histogram.counts, ISO_HISTOGRAM_BINS)) &&
      cJSON_AddNumberToObject(object, "suggested",
                              suggestion.weight > 0 ? suggestion.isovalue : fallback) &&
      cJSON_AddBoolToObject(object, "integral", integral);
  return finish(object, complete, coding, json);
}
