#include "import/zarr/axes.h"

#include "import/text.h"

/* Axes that wait for a role. */
typedef struct open_axes {
  int count;
  int axis[ISO_ZARR_MAX_RANK];
} open_axes;

static const char *name_of(const cJSON *axis) {
  return iso_json_text(cJSON_IsObject(axis) ? iso_json_member(axis, "name") : axis);
}

/* ISO_ZARR_ROLES if neither its type nor its name tells. */
static iso_zarr_role stated_role(const cJSON *axis) {
  static const char *const NAMES[ISO_ZARR_ROLES] = {"c|channel|channels|component|components|band",
                                                    "x|lon|longitude", "y|lat|latitude", "z",
                                                    "t|time"};
  const cJSON *type = iso_json_member(axis, "type");
  if (iso_json_is(type, "time"))
    return ISO_ZARR_T;
  /* OME puts an axis of any other type in the channels' place. */
  if (type && !iso_json_is(type, "space"))
    return ISO_ZARR_C;
  iso_zarr_role role = type ? ISO_ZARR_X : ISO_ZARR_C;
  while (role < ISO_ZARR_ROLES && !iso_is_one_of(name_of(axis), NAMES[role]))
    ++role;
  return type && role == ISO_ZARR_T ? ISO_ZARR_ROLES : role;
}

/* Leaves out axes of one sample, from the first on, while there are more than that many. */
static void drop_single(const iso_zarr_array *array, open_axes *open, int wanted) {
  int kept = 0;
  for (int i = 0; i < open->count; ++i)
    if (array->shape[open->axis[i]] > 1 || kept + open->count - i <= wanted)
      open->axis[kept++] = open->axis[i];
  open->count = kept;
}

iso_status iso_zarr_assign_axes(const iso_zarr_array *array, const cJSON *list, const char *file,
                                iso_error *error, iso_zarr_axes *axes) {
  if (list && (!cJSON_IsArray(list) || cJSON_GetArraySize(list) != array->rank))
    return iso_fail(error, ISO_BAD_INPUT, file, "has %s that do not list the array's %d axes",
                    list->string, array->rank);
  axes->guessed = false;
  for (int role = 0; role < ISO_ZARR_ROLES; ++role)
    axes->of[role] = ISO_ZARR_NO_AXIS;
  open_axes open = {0};
  bool named = false;
  for (int i = 0; i < array->rank; ++i) {
    const cJSON *axis = cJSON_GetArrayItem(list, i);
    const iso_zarr_role role = stated_role(axis);
    named = named || *name_of(axis) || role != ISO_ZARR_ROLES;
    if (role == ISO_ZARR_ROLES)
      open.axis[open.count++] = i;
    else if (axes->of[role] == ISO_ZARR_NO_AXIS || array->shape[axes->of[role]] == 1)
      axes->of[role] = i;
    else if (array->shape[i] > 1)
      return iso_fail(error, ISO_BAD_INPUT, file, "has the axes \"%.100s\" and \"%.100s\" for %c",
                      name_of(cJSON_GetArrayItem(list, axes->of[role])), name_of(axis),
                      "cxyzt"[role]);
  }
  /* Without any names, OME's order holds: t, c, z, y, x, or t, z, y, x. */
  if (!named && array->rank > 5)
    drop_single(array, &open, 5);
  if (!named && open.count == 4 && array->shape[3] == 1)
    drop_single(array, &open, 3);
  if (!named && (open.count == 4 || open.count == 5)) {
    axes->of[ISO_ZARR_T] = open.axis[0];
    axes->of[ISO_ZARR_C] = open.count == 5 ? open.axis[1] : ISO_ZARR_NO_AXIS;
    for (int i = 0; i < 3; ++i)
      axes->of[ISO_ZARR_X + i] = open.axis[open.count - 1 - i];
    axes->guessed =
        array->shape[axes->of[ISO_ZARR_T]] > 1 || array->shape[axes->of[ISO_ZARR_C]] > 1;
    return ISO_OK;
  }
  int wanted = 0;
  for (int role = ISO_ZARR_X; role <= ISO_ZARR_Z; ++role)
    wanted += axes->of[role] == ISO_ZARR_NO_AXIS;
  drop_single(array, &open, wanted);
  for (int role = ISO_ZARR_X; role <= ISO_ZARR_Z && open.count > 0; ++role)
    if (axes->of[role] == ISO_ZARR_NO_AXIS)
      axes->of[role] = open.axis[--open.count];
  if (open.count == 0)
    return ISO_OK;
  return named ? iso_fail(error, ISO_BAD_INPUT, file,
                          "has the axis \"%.100s\" beside three of space, and it is named neither "
                          "\"time\" nor \"channel\"",
                          name_of(cJSON_GetArrayItem(list, open.axis[0])))
               : iso_fail(error, ISO_BAD_INPUT, file, "has more than 5 axes of several samples");
}
