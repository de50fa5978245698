#include "import/zarr/multiscale.h"

#include "import/text.h"
#include "import/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Along each axis, sample i is at scale * i + shift. */
typedef struct transform {
  double scale[ISO_ZARR_AXES];
  double shift[ISO_ZARR_AXES];
} transform;

/* Version 0.5 moved everything into "ome". */
static const cJSON *first_multiscale(const iso_zarr_node *group) {
  const cJSON *inner = iso_json_member(iso_json_member(group->attributes, "ome"), "multiscales");
  return iso_json_first(inner ? inner : iso_json_member(group->attributes, "multiscales"));
}

static const char *version_of(const iso_zarr_node *group, const cJSON *multiscale) {
  const cJSON *outer = iso_json_member(iso_json_member(group->attributes, "ome"), "version");
  return iso_json_text(outer ? outer : iso_json_member(multiscale, "version"));
}

static bool is_known(const char *version) {
  return !*version || iso_is_one_of(version, "0.1|0.2|0.3|0.4|0.5");
}

bool iso_zarr_is_image(const iso_zarr_node *group) {
  return !group->is_array && first_multiscale(group);
}

static bool stays_inside(const char *path) {
  for (const char *at = path; (at = strstr(at, "..")); ++at)
    if ((at == path || at[-1] == '/') && (!at[2] || at[2] == '/'))
      return false;
  return *path != '/';
}

iso_status iso_zarr_finest_level(const iso_zarr_node *group, iso_zarr_level *level,
                                 char folder[PATH_MAX]) {
  const cJSON *multiscale = first_multiscale(group);
  *level =
      (iso_zarr_level){group, multiscale, iso_json_first(iso_json_member(multiscale, "datasets"))};
  const char *path = iso_json_text(iso_json_member(level->dataset, "path"));
  if (!is_known(version_of(group, multiscale)))
    return ISO_ZARR_REFUSE_ATTRIBUTES(group,
                                      "is OME-Zarr %.20s, but only up to 0.5 is read; an array in "
                                      "it opens without its scale",
                                      version_of(group, multiscale));
  if (!*path)
    return ISO_ZARR_REFUSE_ATTRIBUTES(group, "has multiscales without the path of a dataset");
  if (!stays_inside(path))
    return ISO_ZARR_REFUSE_ATTRIBUTES(group, "names \"%.300s\", which is outside the group", path);
  if (!iso_zarr_join(folder, group->folder, path) || !iso_zarr_is_node(folder))
    return ISO_ZARR_REFUSE_ATTRIBUTES(group, "names the array \"%.300s\", which is not there",
                                      path);
  return ISO_OK;
}

bool iso_zarr_level_at(const iso_zarr_node *group, const char *path, iso_zarr_level *level) {
  for (const cJSON *multiscale = first_multiscale(group); multiscale; multiscale = multiscale->next)
    for (const cJSON *dataset = iso_json_first(iso_json_member(multiscale, "datasets")); dataset;
         dataset = dataset->next)
      if (iso_json_is(iso_json_member(dataset, "path"), path) &&
          is_known(version_of(group, multiscale))) {
        *level = (iso_zarr_level){group, multiscale, dataset};
        return true;
      }
  return false;
}

static iso_status apply(const iso_zarr_node *group, const cJSON *owner, int rank, transform *to) {
  const cJSON *list = iso_json_member(owner, "coordinateTransformations");
  if (list && !cJSON_IsArray(list))
    return ISO_ZARR_REFUSE_ATTRIBUTES(group, "has coordinateTransformations that are not a list");
  for (const cJSON *item = iso_json_first(list); item; item = item->next) {
    const char *type = iso_json_text(iso_json_member(item, "type"));
    const bool scales = strcmp(type, "scale") == 0;
    double by[ISO_ZARR_MAX_RANK];
    if (strcmp(type, "identity") == 0)
      continue;
    if (!scales && strcmp(type, "translation") != 0)
      return ISO_ZARR_REFUSE_ATTRIBUTES(
          group, "has the transformation \"%.100s\", but only scale and translation are read",
          type);
    if (!iso_json_numbers(iso_json_member(item, type), rank, by))
      return ISO_ZARR_REFUSE_ATTRIBUTES(group, "has a %s that is not a list of %d finite numbers",
                                        type, rank);
    for (int i = 0; i < rank; ++i) {
      to->scale[i] *= scales ? by[i] : 1;
      to->shift[i] = scales ? to->shift[i] * by[i] : to->shift[i] + by[i];
    }
  }
  return ISO_OK;
}

static const char *unit_of(const iso_zarr_level *level, int axis) {
  const cJSON *about = cJSON_GetArrayItem(iso_json_member(level->multiscale, "axes"), axis);
  return iso_json_text(iso_json_member(about, "unit"));
}

iso_status iso_zarr_place(const iso_zarr_level *level, int rank, const iso_zarr_axes *axes,
                          iso_import_info *info) {
  transform whole = {0};
  for (int i = 0; i < ISO_ZARR_AXES; ++i)
    whole.scale[i] = 1;
  iso_status status = apply(level->group, level->dataset, rank, &whole);
  if (status == ISO_OK)
    status = apply(level->group, level->multiscale, rank, &whole);
  const char *unit_of_x = unit_of(level, axes->of[ISO_ZARR_X]);
  for (int i = 0; status == ISO_OK && i < 3; ++i) {
    const int axis = axes->of[ISO_ZARR_X + i];
    const double factor = iso_length_in(1, unit_of(level, axis), unit_of_x);
    double step[3] = {0};
    step[i] = whole.scale[axis] * factor;
    info->grid.origin[i] = whole.shift[axis] * factor;
    if (!isfinite(step[i] + info->grid.origin[i]) || (step[i] == 0 && info->grid.samples[i] > 1))
      return ISO_ZARR_REFUSE_ATTRIBUTES(level->group, "scales %c by 0, or past every number",
                                        "xyz"[i]);
    iso_set_axis(&info->grid, i, step);
  }
  info->first_time = whole.shift[axes->of[ISO_ZARR_T]];
  info->time_step = whole.scale[axes->of[ISO_ZARR_T]];
  return status;
}
