/* Finds the one array that a path stands for, and the image that it is a level of. */
#include "import/zarr/zarr.h"

#include "import/text.h"
#include "import/zarr/multiscale.h"
#include "import/zarr/reader.h"
#include "platform/file.h"
#include "platform/folder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUDGET = 256 << 20, MOST_DEPTH = 8, MOST_GROUPS = 1000, MOST_NAMES = 8 };

typedef struct search {
  iso_description *description;
  size_t budget;
  iso_zarr_node group;
  iso_zarr_node array;

  /* For a walk through a plain group. */
  char folder[PATH_MAX];
  size_t root_length;
  int depth;
  int groups;
  iso_status status;
  int found;
  char first_found[PATH_MAX];
  char names[MOST_NAMES * 48];
} search;

static bool names_metadata(const char *path) {
  const char *slash = strrchr(path, '/');
  iso_file_info about;
  return iso_is_one_of(slash ? slash + 1 : path, "zarr.json|.zarray|.zgroup|.zattrs|.zmetadata") &&
         iso_path_info(path, &about) && about.kind != ISO_FOLDER;
}

static bool folder_of(const char *path, char folder[PATH_MAX]) {
  size_t length = strlen(path);
  if (names_metadata(path))
    while (length > 0 && path[length - 1] != '/')
      --length;
  while (length > 1 && path[length - 1] == '/')
    --length;
  return snprintf(folder, PATH_MAX, "%.*s", length ? (int)length : 1, length ? path : ".") <
         PATH_MAX;
}

bool iso_is_zarr(const char *path) {
  char folder[PATH_MAX];
  if (!folder_of(path, folder))
    return false;
  const char *ending = strrchr(folder, '.');
  return names_metadata(path) || iso_zarr_is_node(folder) ||
         (ending && iso_is_one_of(ending, ".zarr"));
}

static iso_status add_files(iso_description *description, const iso_zarr_node *node) {
  const iso_status status = iso_add_file(description, node->file);
  return status == ISO_OK && node->version == 2 && node->attributes
             ? iso_add_file(description, node->attributes_file)
             : status;
}

static iso_status assign_axes(const iso_zarr_node *node, const iso_zarr_level *level,
                              const iso_zarr_array *array, iso_zarr_axes *axes) {
  const cJSON *list = iso_json_member(level->multiscale, "axes");
  if (list)
    return iso_zarr_assign_axes(array, list, level->group->attributes_file, node->error, axes);
  list = iso_json_member(node->attributes, "_ARRAY_DIMENSIONS");
  const cJSON *own = iso_json_member(node->metadata, "dimension_names");
  return iso_zarr_assign_axes(array, own ? own : list,
                              list && !own ? node->attributes_file : node->file, node->error, axes);
}

/* The level is all zeros for a plain array. */
static iso_status describe_array(const search *at, const iso_zarr_level *level) {
  iso_description *description = at->description;
  iso_zarr_array array;
  iso_zarr_axes axes;
  iso_status status = iso_zarr_parse_array(&at->array, &array);
  if (status == ISO_OK)
    status = assign_axes(&at->array, level, &array, &axes);
  if (status != ISO_OK)
    return status;
  iso_import_info *info = &description->info;
  for (int i = 0; i < 3; ++i)
    info->grid.samples[i] = array.shape[axes.of[ISO_ZARR_X + i]];
  info->array = (iso_store_array){
      "ImageFile", array.type.given,
      .components = (int32_t)ISO_MIN(array.shape[axes.of[ISO_ZARR_C]], INT32_MAX)};
  info->step_count = array.shape[axes.of[ISO_ZARR_T]];
  if (axes.guessed && !level->group)
    info->warning = axes.of[ISO_ZARR_C] == ISO_ZARR_NO_AXIS
                        ? "does not name its axes, so they are taken for t, z, y, x"
                        : "does not name its axes, so they are taken for t, c, z, y, x";
  description->reader = iso_zarr_reader_create(&array, &axes, at->budget, description->error);
  status = description->reader ? add_files(description, &at->array) : ISO_OUT_OF_MEMORY;
  if (status == ISO_OK && level->group)
    status = add_files(description, level->group);
  return status == ISO_OK && level->group ? iso_zarr_place(level, array.rank, &axes, info) : status;
}

/* An array that is named by itself still takes its axes and scale from an image above it. */
static iso_status find_level_above(search *at, iso_zarr_level *level) {
  char whole[PATH_MAX];
  char above[PATH_MAX];
  if (!realpath(at->array.folder, whole))
    return iso_fail_to(at->description->error, "opened", at->array.folder);
  memcpy(above, whole, strlen(whole) + 1);
  for (char *slash; (slash = strrchr(above, '/'));) {
    *slash = 0;
    if (!iso_zarr_is_node(above))
      break;
    iso_zarr_node_close(&at->group);
    const iso_status status = iso_zarr_node_open(above, at->description->error, &at->group);
    if (status != ISO_OK || iso_zarr_level_at(&at->group, whole + (slash - above) + 1, level))
      return status;
  }
  return ISO_OK;
}

static void walk(search *at);

static bool visit(void *context, const char *name) {
  search *at = context;
  const size_t length = strlen(at->folder);
  char child[PATH_MAX];
  if (!iso_zarr_join(child, at->folder, name) || !iso_zarr_is_node(child))
    return true;
  iso_zarr_node_close(&at->group);
  at->status = iso_zarr_node_open(child, at->description->error, &at->group);
  if (at->status != ISO_OK)
    return false;
  if (at->group.is_array || iso_zarr_is_image(&at->group)) {
    const size_t used = strlen(at->names);
    if (at->found++ == 0)
      memcpy(at->first_found, child, strlen(child) + 1);
    (void)snprintf(at->names + used, sizeof at->names - used,
                   at->found > MOST_NAMES ? "%sand more" : "%s\"%.40s\"", used ? ", " : "",
                   child + at->root_length + 1);
  } else {
    memcpy(at->folder, child, strlen(child) + 1);
    walk(at);
    at->folder[length] = 0;
  }
  return at->status == ISO_OK && at->found <= MOST_NAMES;
}

/* Links can make a group hold itself. */
static void walk(search *at) {
  if (++at->depth > MOST_DEPTH || ++at->groups > MOST_GROUPS)
    at->status =
        ISO_REFUSE(at->description,
                   "has more than %d groups, or groups more than %d deep; give the path of "
                   "an array in it",
                   MOST_GROUPS, MOST_DEPTH);
  else if (!iso_visit_folder(at->folder, visit, at))
    at->status = iso_fail_to(at->description->error, "listed", at->folder);
  --at->depth;
}

/* Replaces a plain group by the one array or image in it, such as bioformats2raw's "0". */
static iso_status open_only_member(search *at) {
  at->root_length = strlen(at->folder);
  walk(at);
  if (at->status != ISO_OK)
    return at->status;
  if (at->found == 0)
    return ISO_REFUSE(at->description, "is a group that holds no array");
  if (at->found > 1)
    return ISO_REFUSE(at->description, "holds several arrays or images; give the path of one: %s",
                      at->names);
  iso_zarr_node_close(&at->group);
  return iso_zarr_node_open(at->first_found, at->description->error, &at->group);
}

static iso_status describe(search *at) {
  iso_error *error = at->description->error;
  if (!folder_of(at->description->path, at->folder))
    return ISO_REFUSE(at->description, "is too long a path");
  iso_status status = iso_zarr_node_open(at->folder, error, &at->group);
  if (status == ISO_OK && !at->group.is_array && !iso_zarr_is_image(&at->group))
    status = open_only_member(at);
  if (status != ISO_OK)
    return status;
  iso_zarr_level level = {0};
  if (at->group.is_array) {
    at->array = at->group;
    at->group.metadata = at->group.attributes = NULL;
    status = find_level_above(at, &level);
  } else {
    status = iso_zarr_finest_level(&at->group, &level, at->folder);
    if (status == ISO_OK)
      status = iso_zarr_node_open(at->folder, error, &at->array);
    if (status == ISO_OK && !at->array.is_array)
      status = ISO_ZARR_REFUSE(&at->array, "is a group, where its image needs an array");
  }
  return status == ISO_OK ? describe_array(at, &level) : status;
}

iso_status iso_describe_zarr_within(iso_description *description, size_t budget) {
  search *at = iso_alloc_zeroed(1, sizeof *at);
  if (!at)
    return ISO_OUT_OF_MEMORY;
  at->description = description;
  at->budget = budget;
  const iso_status status = describe(at);
  iso_zarr_node_close(&at->group);
  iso_zarr_node_close(&at->array);
  iso_free(at);
  return status;
}

iso_status iso_describe_zarr(iso_description *description) {
  return iso_describe_zarr_within(description, BUDGET);
}
